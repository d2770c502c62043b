Optimal - objective value 128.50000000
      0 c_u_x9_               15                      -0
      1 c_u_x10_              -2                      -0
      2 c_l_x11_               1                      -0
      3 r_l_x12_               4                      -0
      4 r_u_x12_               4                      -0
      0 x2                     1                     100
      1 x3                     1                      12
      2 x4                     1                     7.5
      3 x5                     0                       9
      4 x6                     0                      14
      5 x7                     1                      11
      6 x8                     1                      -2
