"""Solvers for the 0/1 knapsack problem, most of which also prove an upper bound.

A *packing* is a set of items within the capacity. `core.py` is the exact method on which the rest
build. `stars.py` is the way in for an instance that is one knapsack, and `solver.py` for the many
knapsacks of a forest. Work is counted in *steps*: states of the dynamic programme.
"""
