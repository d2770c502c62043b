"""Section 3: the linear programming relaxation."""
