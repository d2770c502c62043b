"""The trusted core: solvers propose, these functions decide.

A checker returns when it accepts and raises `Rejected` when it does not, naming the node or edge
and the amounts. Checkers use the standard library and `model` only, and no floats.
"""
