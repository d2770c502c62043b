"""The cost model: what each job takes, and what the plan is willing to spend.

Times are deterministic time, in units of about a second of a desktop core (see `budget`). Without a
time limit they are the only clock, so a seed gives one result however loaded the machine is. With
one, they only say whether a job is worth beginning. Kernels count their own work. Sizes are numbers
of edges, where an edge with k > 2 ends counts as k / 2 if the job visits every end.
"""

from fractions import Fraction
from typing import NamedTuple


class Cost(NamedTuple):
    """A fixed part, and a part for each edge."""

    fixed: float
    an_edge: float

    def __call__(self, edges: float) -> float:
        return self.fixed + self.an_edge * edges


class ProgramCost(NamedTuple):
    """A fixed part, and parts for each row and each term of a branch and cut's program."""

    fixed: float
    a_row: float
    a_term: float

    def __call__(self, rows: int, terms: int) -> float:
        return self.fixed + self.a_row * rows + self.a_term * terms


# What a job takes.
GREEDY_ANSWER = Cost(0.0, 1.2e-6)
"""Quick multipliers with their certificate, and one greedy pass."""
NETWORK = Cost(0.0, 1.5e-6)
MULTIPLIERS = Cost(0.002, 9e-6)
SPLIT_TOTAL = Cost(4e-5, 9e-7)
"""Evaluating a Lagrangian decomposition, a split, whose knapsacks are easy."""
UPDATE = Cost(2e-4, 2e-7)
"""Taking in what one round has found."""
RECURRENCE = Cost(0.0, 2e-5)
"""The dynamic programme on a forest."""
NEW_PROVER = Cost(5e-4, 1e-5)
"""Setting up a component's branch and cut, its *prover*."""
FINISH = Cost(0.0, 8e-7)
"""Putting the answer together, and checking its solution."""
CHECK = Cost(1e-4, 4e-6)
"""Checking a component's Lagrangian bound or split, without its knapsacks' steps."""
CHECKER_STEP = 4e-7
"""A state of a knapsack's dynamic programme in the checker."""
ENUMERATED_STEP = 4e-6
"""Checking one step of the tree of an implicit enumeration."""
KERNEL_STEP = 1e-8
"""A partial packing in a compiled knapsack."""
FLIP = 2.8e-7
"""An edge taken or dropped in an ejection chain."""
DECODE = Cost(1e-4, 6e-8)
"""Decoding the beliefs into a solution while messages are still being passed."""
REPACK = Cost(0.0, 4e-7)
"""Decoding the last beliefs, and solving each node's knapsack again."""
SUBSET_SUM = Cost(2e-4, 1e-8)
"""One node of the sequential subset-sum heuristic."""
CORE = Cost(2e-4, 1e-7)
"""Building the network of a core, and the crossover with what is found there."""
TABU_CORE = Cost(6e-4, 6e-8)
"""Drawing a core from so many options, and setting up its tabu search."""
TABU_STEP = Cost(1e-6, 7e-11)
"""A step of the tabu search, by the number of pairs of moves times the number of rows."""
RELAXING = Cost(0.0, 1e-6)
"""Making the instance again with fewer least loads."""

# What a step of branch and cut takes.
RESTART = ProgramCost(1e-3, 6e-5, 3e-7)
PROPAGATION = ProgramCost(6e-5, 0.0, 2e-8)
EXACT_BOUND = ProgramCost(1.2e-4, 0.0, 2e-8)
NEW_ROWS = ProgramCost(2e-4, 6e-7, 4e-8)
ROUNDING = ProgramCost(2e-4, 5e-5, 1e-7)
CHOICE = ProgramCost(1.5e-4, 0.0, 0.0)
CHECKER_TERM = 1e-7
"""One term of a sum of rows in the checker."""

# What is spent where no time limit is given.
EFFORT = Cost(1.5, 4e-5)
EFFORT_A_COMPONENT = 0.01
EFFORT_FOR_EXACT = 60.0
"""On top of the above. It is also the most for all components' own allowances."""
OVERTIME, OVERTIME_STEP = 8.0, 1.0
"""The most that is added, a step at a time, while a step more is likely to pay."""
HARD_KNAPSACKS = 10.0
"""For the exact algorithm on a star or a forest."""
NARROWING = 1.0
"""For making a proof that no solution exists name fewer nodes."""

# How time is shared out.
FIRST_PROOF = 0.3
"""For proving tiny components before any kernel is loaded: less than loading takes."""
AFTER_LOADING = 0.15
"""Loading the kernels may use up a short limit. This much search makes the wait worth its while."""
AT_ONCE = 0.05
"""A first answer is worked out before the rounds if it takes at most this share of the time."""
QUICK_STEPS, QUICK_STEPS_AN_EDGE = 10_000_000, 3000
"""The knapsack steps of the first pass over a large tree."""
FIRST_ROUND = Cost(0.005, 9e-6)
SHORTEST_TRIAL = Cost(0.025, 3e-6)
"""The least that a primal heuristic needs to show whether it suits an instance."""
LONGEST_ROUND = Cost(0.1, 1.35e-4)
NEARLY_CLOSED = Fraction(1, 2000)
"""Below this gap rounds stay short: a proof may be waiting for one lucky solution."""
PROVER_TURN = 0.02
"""The least that a component gets when several take turns."""
LONGEST_PROVER_TURN = 0.25
MOST_FOR_CHECKING = 0.25
"""The share of a time limit that may be set aside for the checker."""
CHECKING_PROOFS = 12.0
"""No branch and cut goes on once their proofs take this long to check: the checker has a limit."""


def useful_workers(size: int) -> int:
    """The most workers that pay on components of this size.

    On small ones the kernels return so often that more would only queue for Python's lock, and hold
    up the branch and cut. On huge ones each worker's arrays take too much memory.
    """
    return min(2 + size // 500, 8_000_000 // max(1, size))


MANY_COMPONENTS = 5
"""From so many tiny components on, they are enumerated."""

# Sizes of a component, in edges.
TINY_COMPONENT = 40
"""Its proof is begun without kernels."""
SMALL_COMPONENT = 150
"""It is expected to be proved, so it always earns overtime."""
BRANCHING_PAYS = 3000
"""Beyond this, cuts and branches pay only where the splits add little to the LP."""
LARGEST_PROVED = 120_000
"""Beyond this, no branch and cut is begun."""
