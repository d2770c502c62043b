\* Source Pyomo model name=unknown *\

max 
gain:
+100 ONE_VAR_CONSTANT
+12 build(dam)
+7.5 build(road)
+9 build(school)
+14 build(port)
+11 build(rail)
-2 build(park)

s.t.

c_u_budget_:
+5 build(dam)
+3 build(road)
+4.5 build(school)
+7 build(port)
+6 build(rail)
+1 build(park)
<= 15

c_u_needs_:
-1 build(road)
+1 build(port)
-1 build(rail)
<= 0

c_l_some_:
+1 build(dam)
+1 build(school)
>= 1

r_l_count_:
+1 build(dam)
+1 build(road)
+1 build(school)
+1 build(port)
+1 build(rail)
+1 build(park)
>= 2

r_u_count_:
+1 build(dam)
+1 build(road)
+1 build(school)
+1 build(port)
+1 build(rail)
+1 build(park)
<= 4

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= build(dam) <= 1
   0 <= build(road) <= 1
   0 <= build(school) <= 1
   0 <= build(port) <= 1
   0 <= build(rail) <= 1
   1 <= build(park) <= 1
binary
  build(dam)
  build(road)
  build(school)
  build(port)
  build(rail)
  build(park)
end
