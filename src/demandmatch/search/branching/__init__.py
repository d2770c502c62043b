"""An LP-based branch and cut that writes its own proof. Start at `branch_and_cut.py`.

A floating-point LP only guides the search. Every bound, cut and fixing is derived again in
integers, as a step of a `Cases` certificate, so a wrong float costs time but never correctness.

In this package a *node* is always a node of the instance's graph, which gives a row of the integer
program. A node of the search tree is called a *subproblem*. Edges are the 0/1 columns.
"""
