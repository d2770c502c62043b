"""Upper bounds without branching: Lagrangian relaxation and Lagrangian decomposition."""
