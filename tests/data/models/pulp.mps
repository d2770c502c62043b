*SENSE:Maximize
NAME          projects
ROWS
 N  OBJ
 L  budget
 L  needs
 G  some
 G  _C1
 L  _C2
COLUMNS
    MARK      'MARKER'                 'INTORG'
    build_dam  budget     5.000000000000e+00
    build_dam  some       1.000000000000e+00
    build_dam  _C1        1.000000000000e+00
    build_dam  _C2        1.000000000000e+00
    build_dam  OBJ        1.200000000000e+01
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    build_park  budget     1.000000000000e+00
    build_park  _C1        1.000000000000e+00
    build_park  _C2        1.000000000000e+00
    build_park  OBJ       -2.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    build_port  budget     7.000000000000e+00
    build_port  needs      1.000000000000e+00
    build_port  _C1        1.000000000000e+00
    build_port  _C2        1.000000000000e+00
    build_port  OBJ        1.400000000000e+01
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    build_rail  budget     6.000000000000e+00
    build_rail  needs     -1.000000000000e+00
    build_rail  _C1        1.000000000000e+00
    build_rail  _C2        1.000000000000e+00
    build_rail  OBJ        1.100000000000e+01
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    build_road  budget     3.000000000000e+00
    build_road  needs     -1.000000000000e+00
    build_road  _C1        1.000000000000e+00
    build_road  _C2        1.000000000000e+00
    build_road  OBJ        7.500000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    build_school  budget     4.500000000000e+00
    build_school  some       1.000000000000e+00
    build_school  _C1        1.000000000000e+00
    build_school  _C2        1.000000000000e+00
    build_school  OBJ        9.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       budget     1.500000000000e+01
    RHS       needs      0.000000000000e+00
    RHS       some       1.000000000000e+00
    RHS       _C1        2.000000000000e+00
    RHS       _C2        4.000000000000e+00
BOUNDS
 BV BND       build_dam
 FX BND       build_park   1.000000000000e+00
 BV BND       build_port
 BV BND       build_rail
 BV BND       build_road
 BV BND       build_school
ENDATA
