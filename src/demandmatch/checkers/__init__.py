"""The trusted core: solvers propose, these functions decide.

A checker returns when it accepts and raises `Rejected` when it does not, naming the node or edge
and the amounts. It raises `InputError` for an instance that is not well formed. Checkers share no
logic with the solvers, and use only the standard library and exact arithmetic.
"""
