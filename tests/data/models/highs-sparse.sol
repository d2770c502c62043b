Model status
Optimal

# Primal solution values
Feasible
Objective 126.5
Objective_bound 126.5
MIP_rel_gap 0
# Columns -4 sparse
build_dam 1 0
build_road 1 1
build_school 1 2
build_park 1 5
