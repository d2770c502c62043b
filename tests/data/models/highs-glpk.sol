c Problem:    
c Rows:       5
c Columns:    6
c Non-zeros:  23
c Status:     INTEGER OPTIMAL
c Objective:  126.5 (MAXimum)
c
s mip 5 6 o 126.5
i 1 13.5
i 2 -1
i 3 2
i 4 4
i 5 126.5
j 1 1
j 2 1
j 3 1
j 4 0
j 5 0
j 6 1
e o f
