Feasible solution - objective 0.0
0 build(dam) 1.0 12.0
1 build(road) 1.0 7.5
2 build(rail) 1.0 11.0
3 build(park) 1.0 -2.0
