NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  budget  
 L  needs   
 G  some    
 L  count   
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    build_dam  Obj       12
    build_dam  budget    5
    build_dam  some      1
    build_dam  count     1
    build_road  Obj       7.5
    build_road  budget    3
    build_road  needs     -1
    build_road  count     1
    build_school  Obj       9
    build_school  budget    4.5
    build_school  some      1
    build_school  count     1
    build_port  Obj       14
    build_port  budget    7
    build_port  needs     1
    build_port  count     1
    build_rail  Obj       11
    build_rail  budget    6
    build_rail  needs     -1
    build_rail  count     1
    build_park  Obj       -2
    build_park  budget    1
    build_park  count     1
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     Obj       -100
    RHS_V     budget    15
    RHS_V     some      1
    RHS_V     count     4
RANGES
    RANGE     count     2
BOUNDS
 BV BOUND     build_dam
 BV BOUND     build_road
 BV BOUND     build_school
 BV BOUND     build_port
 FX BOUND     build_rail  0
 FX BOUND     build_park  1
ENDATA
