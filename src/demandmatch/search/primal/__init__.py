"""Primal heuristics: they look for good feasible solutions, and prove nothing."""
