Model status
Optimal

# Primal solution values
Feasible
Objective 126.5
Objective_bound 126.5
MIP_rel_gap 0
# Columns 6
build_dam 1
build_road 1
build_school 1
build_port 0
build_rail 0
build_park 1
# Rows 4
budget 13.5
needs -1
some 2
count 4

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
