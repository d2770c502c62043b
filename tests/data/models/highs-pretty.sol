Columns
    Index Status        Lower        Upper       Primal         Dual  Type        Name
        0                   0            1            1               Integer     build_dam
        1                   0            1            1               Integer     build_road
        2                   0            1            1               Integer     build_school
        3                   0            1           -0               Integer     build_port
        4                   0            0           -0               Integer     build_rail
        5                   1            1            1               Integer     build_park
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0                -inf           15         13.5               budget
        1                -inf            0           -1               needs
        2                   1          inf            2               some
        3                   2            4            4               count

Model status: Optimal

Objective value: 126.5
Objective bound: 126.5
MIP rel gap: 0%
