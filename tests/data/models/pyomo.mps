* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
ROWS
 N  gain
 L  c_u_budget_
 L  c_u_needs_
 G  c_l_some_
 G  r_l_count_
 L  r_u_count_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     build(dam) gain 12
     build(dam) c_u_budget_ 5
     build(dam) c_l_some_ 1
     build(dam) r_l_count_ 1
     build(dam) r_u_count_ 1
     build(park) gain -2
     build(park) c_u_budget_ 1
     build(park) r_l_count_ 1
     build(park) r_u_count_ 1
     build(port) gain 14
     build(port) c_u_budget_ 7
     build(port) c_u_needs_ 1
     build(port) r_l_count_ 1
     build(port) r_u_count_ 1
     build(rail) gain 11
     build(rail) c_u_budget_ 6
     build(rail) c_u_needs_ -1
     build(rail) r_l_count_ 1
     build(rail) r_u_count_ 1
     build(road) gain 7.5
     build(road) c_u_budget_ 3
     build(road) c_u_needs_ -1
     build(road) r_l_count_ 1
     build(road) r_u_count_ 1
     build(school) gain 9
     build(school) c_u_budget_ 4.5
     build(school) c_l_some_ 1
     build(school) r_l_count_ 1
     build(school) r_u_count_ 1
     ONE_VAR_CONSTANT gain 100
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_u_budget_ 15
     RHS c_u_needs_ 0
     RHS c_l_some_ 1
     RHS r_l_count_ 2
     RHS r_u_count_ 4
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 BV BOUND build(dam)
 LI BOUND build(park) 1
 UI BOUND build(park) 1
 BV BOUND build(port)
 BV BOUND build(rail)
 BV BOUND build(road)
 BV BOUND build(school)
ENDATA
