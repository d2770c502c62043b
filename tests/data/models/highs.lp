\ File written by HiGHS .lp file handler
max
 obj: +12 build_dam +7.5 build_road +9 build_school +14 build_port +11 build_rail -2 build_park  +100
st
 budget: +5 build_dam +3 build_road +4.5 build_school +7 build_port +6 build_rail +1 build_park <= +15
 needs: -1 build_road +1 build_port -1 build_rail <= +0
 some: +1 build_dam +1 build_school >= +1
 countlo: +1 build_dam +1 build_road +1 build_school +1 build_port +1 build_rail +1 build_park >= +2
 countup: +1 build_dam +1 build_road +1 build_school +1 build_port +1 build_rail +1 build_park <= +4
bounds
 build_dam <= 1
 build_road <= 1
 build_school <= 1
 build_port <= 1
 build_rail = 0
 build_park = 1
bin
 build_dam
 build_road
 build_school
 build_port
gen
 build_rail
 build_park
semi
end
