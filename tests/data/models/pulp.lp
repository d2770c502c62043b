\* projects *\
Maximize
OBJ: 12 build_dam - 2 build_park + 14 build_port + 11 build_rail
 + 7.5 build_road + 9 build_school
Subject To
_C1: build_dam + build_park + build_port + build_rail + build_road
 + build_school >= 2
_C2: build_dam + build_park + build_port + build_rail + build_road
 + build_school <= 4
budget: 5 build_dam + build_park + 7 build_port + 6 build_rail + 3 build_road
 + 4.5 build_school <= 15
needs: build_port - build_rail - build_road <= 0
some: build_dam + build_school >= 1
Bounds
 build_park = 1
Generals
build_park
Binaries
build_dam
build_port
build_rail
build_road
build_school
End
