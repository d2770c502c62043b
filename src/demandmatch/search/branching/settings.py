"""The parameters of the branch and cut: tolerances, and when to cut, dive, restart and stop.

They affect speed and the size of the proof, never its validity. A separator's own parameters are in
its file, and the deterministic time of each operation is in `search/costs.py`.
"""

from demandmatch.search import costs

INTEGRALITY = 1e-6
"""An LP value this near to an integer counts as integral."""
LEAST_EFFICACY = 0.01
"""The least violation of a cut, divided by its Euclidean norm on the fractional columns."""
MOST_TERMS = 80_000_000
"""The search stops when its certificate has this many terms, well within the checker's limit."""
PLAIN_EDGES, PLAIN_SUBPROBLEMS = costs.TINY_COMPONENT, 150
"""A component of so few edges gets so many subproblems with HiGHS before any kernel is loaded."""
MOST_SIMPLEX_ROWS = 1200
"""An LP with more node rows than this goes to HiGHS rather than to the dense simplex method."""
MOST_LP_SLICES = 200
"""After so many calls of the engine, and more on a large LP, its duals are used as they stand."""

RESTART_SHARE = 0.2
"""The search restarts on a smaller program once the root fixes this share of the columns."""
STALL_ROUNDS, STALL_SHARE = 4, 0.02
"""The root's cut loop ends when so many rounds have closed less than this share of its gap."""
MOST_CUT_AGE = 4
"""A cut is dropped after being slack for this many rounds of separation."""
TREE_CUT_ROUNDS, TREE_CUT_GAIN = 3, 0.5
"""A subproblem has up to so many rounds of cuts, while each gains this share of the gap left."""
DIVE_SHARES, DIVE_FROM_CLOSED = (0.1, 1.0), (0.3, 0.55)
"""A dive keeps the subproblems whose LP value is within a share of the gap from the best.

That share rises from the first to the second, as the tree's share of the root's gap does.
"""
DEEP_SHARE = 0.3
"""The share of the tree that dives may spend below that, once there is an incumbent."""
RELIABLE, STRONG_BRANCH_CANDIDATES = 2, 6
"""The observations each way that make a pseudocost reliable, and the most candidates to try."""
SIZE_BONUS = 1.0
"""Branching on the largest edge is scored as if it closed this share of the gap in addition."""
