"""Solvers for the 0/1 knapsack problem, most of which also prove an upper bound.

A *packing* is a set of items within the capacity, and its *room* is the residual capacity. Work is
counted in *steps*: states of the dynamic programme. *Plain* code is Python, and a *kernel* is
compiled. The *checker* verifies a bound by solving the knapsack again, so a proof's steps count.

`core.py` is the exact method on which the rest build. `stars.py` is the entry point for an instance
that is one knapsack, and `solver.py` for the many knapsacks of a forest.
"""
