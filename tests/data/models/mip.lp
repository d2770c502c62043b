\Problem name: 

Minimize
OBJROW: -12 build(dam) -7.50000 build(road) -9 build(school) -14 build(port) -11 build(rail) + 2 build(park)
Subject To
budget:  5 build(dam) + 3 build(road) + 4.50000 build(school) + 7 build(port) + 6 build(rail) + build(park) <= 15
needs:  - build(road) + build(port) - build(rail) <= -0
constr(2):  build(dam) + build(school) >= 1
constr(3):  build(dam) + build(road) + build(school) + build(port) + build(rail) + build(park) >= 2
constr(4):  build(dam) + build(road) + build(school) + build(port) + build(rail) + build(park) <= 4
Bounds
 0 <= build(dam) <= 1
 0 <= build(road) <= 1
 0 <= build(school) <= 1
 0 <= build(port) <= 1
 0 <= build(rail) <= 1
 1 <= build(park) <= 1
Integers
build(dam) build(road) build(school) build(port) build(rail) build(park) 
End
