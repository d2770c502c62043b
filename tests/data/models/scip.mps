* SCIP STATISTICS
*   Problem name     : model
*   Variables        : 6 (6 binary, 0 integer, 0 implicit integer, 0 continuous)
*   Constraints      : 4
NAME          model
OBJSENSE
  MAX
ROWS
 N  Obj 
 L  budget 
 L  needs 
 G  some 
 L  count 
COLUMNS
    INTSTART       'MARKER'                                 'INTORG'                                
    build[dam]     Obj                                  12  budget                                5 
    build[dam]     count                                 1  some                                  1 
    build[road]    needs                                -1  budget                                3 
    build[road]    count                                 1  Obj                                 7.5 
    build[school]  count                                 1  some                                  1 
    build[school]  Obj                                   9  budget                              4.5 
    build[port]    budget                                7  count                                 1 
    build[port]    needs                                 1  Obj                                  14 
    build[rail]    Obj                                  11  budget                                6 
    build[rail]    count                                 1  needs                                -1 
    build[park]    Obj                                  -2  budget                                1 
    build[park]    count                                 1 
    INTEND         'MARKER'                                 'INTEND'                                
RHS
    RHS            budget                               15  needs                                 0 
    RHS            some                                  1  count                                 4 
    RHS            Obj                                -100 
RANGES
    RANGE          count                                 2 
BOUNDS
 BV Bound          build[dam]                              
 BV Bound          build[road]                             
 BV Bound          build[school]                           
 BV Bound          build[port]                             
 BV Bound          build[rail]                             
 LO Bound          build[park]                           1 
 UP Bound          build[park]                           1 
ENDATA