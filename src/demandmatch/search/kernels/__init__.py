"""The compiled inner loops of `primal` and `bounds`, imported only when a component needs them.

A kernel works on a `network.Network`, allocates nothing, and holds no lock, so two can run at once.
"The work done" that one returns is deterministic time, in nanoseconds.
"""
