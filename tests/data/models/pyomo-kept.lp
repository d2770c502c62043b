\* Source Pyomo model name=unknown *\

max 
x1:
+100 x2
+12 x3
+7.5 x4
+9 x5
+14 x6
+11 x7
-2 x8

s.t.

c_u_x9_:
+5 x3
+3 x4
+4.5 x5
+7 x6
+6 x7
+1 x8
<= 15

c_u_x10_:
-1 x4
+1 x6
-1 x7
<= 0

c_l_x11_:
+1 x3
+1 x5
>= 1

r_l_x12_:
+1 x3
+1 x4
+1 x5
+1 x6
+1 x7
+1 x8
>= 2

r_u_x12_:
+1 x3
+1 x4
+1 x5
+1 x6
+1 x7
+1 x8
<= 4

bounds
   1 <= x2 <= 1
   0 <= x3 <= 1
   0 <= x4 <= 1
   0 <= x5 <= 1
   0 <= x6 <= 1
   0 <= x7 <= 1
   1 <= x8 <= 1
binary
  x3
  x4
  x5
  x6
  x7
  x8
end
