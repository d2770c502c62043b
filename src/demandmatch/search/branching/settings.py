"""When the branching turns from one kind of step to another."""

from demandmatch.search import costs

INTEGRALITY = 1e-6
"""An LP's value this near to an integer counts as whole."""
LEAST_EFFICACY = 0.01
"""How far a cut must be from the point."""
MOST_TERMS = 80_000_000
"""A proof stops growing here, well within what the checker allows."""
PLAIN_EDGES, PLAIN_SUBPROBLEMS = costs.TINY_COMPONENT, 150
"""A piece of so few edges gets a tree of this size before it waits for any kernel."""
MOST_SIMPLEX_ROWS = 1200
"""With more lines than this for its nodes, an LP goes to HiGHS."""
MOST_LP_SLICES = 200
"""With more for a large LP: the turns of an engine after which its duals are taken as they are."""

RESTART_SHARE = 0.2
"""Once the root decides this share of the columns, the rest become a program of their own."""
STALL_ROUNDS, STALL_SHARE = 4, 0.02
"""The root is done when so many rounds of cuts have closed less than this share of its gap."""
MOST_CUT_AGE = 4
TREE_CUT_ROUNDS = 2
DIVE_SHARE = 0.1
"""A dive goes on with the cases whose LP value is within this share of the gap from the highest."""
DEEP_SHARE = 0.3
"""The most of a tree that dives may spend below that, once a set is known."""
RELIABLE, STRONG_BRANCH_CANDIDATES = 2, 6
"""A variable seen so often each way is not probed again, and a case probes at most so many."""
SIZE_BONUS = 1.0
"""Branching on the largest edge counts as closing this share of the gap, besides what it does."""
