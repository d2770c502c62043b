import random
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.feasibility import check_feasible
from demandmatch.model.certificates import Pack
from demandmatch.search.branching.incumbent import Incumbent
from demandmatch.search.branching.presolve import initial_program
from demandmatch.search.branching.relaxation import CuttingPlaneLp
from demandmatch.search.branching.root import TreeRoot
from demandmatch.search.branching.surrogate import distribute, surrogate_relaxation
from demandmatch.search.branching.tree import SearchTree
from tests.oracles import brute_force, make
from tests.search.branching.proving import proved, tight


def sacks(capacities, jobs):
    """Each job is (size, value, the sacks that it may go to)."""
    first = len(capacities)
    rows = [(first + i, s, size, value) for i, (size, value, to) in enumerate(jobs) for s in to]
    return make([*capacities, *(size for size, _, _ in jobs)], rows)


JOBS = st.tuples(st.integers(0, 9), st.integers(1, 9), st.lists(st.integers(0, 2), max_size=3))


@given(st.lists(st.integers(0, 14), min_size=3, max_size=3), st.lists(JOBS, max_size=5))
def test_small_multiple_knapsacks_end_at_the_optimum(capacities, jobs):
    instance = sacks(capacities, jobs)
    assert proved(instance).profit == brute_force(instance)
    if (surrogate := surrogate_relaxation(instance, instance.candidates)) is not None:
        assert surrogate.at_most.limit >= brute_force(instance)
        for chosen, _ in distribute(instance, surrogate):
            check_feasible(instance, chosen)


@pytest.mark.parametrize("seed", range(3))
def test_many_jobs_a_sack_are_proved_by_one_knapsack(seed):
    dice = random.Random(seed)
    sizes = [dice.randint(10, 1000) for _ in range(100)]
    jobs = [(size, size + dice.randint(-9, 100), range(6)) for size in sizes]
    steps = proved(sacks([dice.randint(3000, 5000) for _ in range(6)], jobs)).certificate().steps
    assert len(steps) == 3
    assert isinstance(steps[1], Pack)


def test_other_graphs_are_not_merged():
    instance = tight(8, 30, 0)
    assert surrogate_relaxation(instance, instance.candidates) is None


def test_branching_asks_first_whether_a_job_is_placed():
    instance = sacks([9, 9, 9], [(size, size, range(3)) for size in (5, 6, 7, 8)])
    program, _ = initial_program(instance, instance.candidates)
    tree = SearchTree(TreeRoot(CuttingPlaneLp(program, [], Incumbent(instance), False)))
    x = np.array([0.5, 0.5, 0] * 3 + [0.25, 0, 0])
    sums = [x[row.columns] @ row.coefficients for row in program.rows]
    lp = SimpleNamespace(
        values=np.r_[x, sums], objective=1.0, strong_branch=lambda *_: np.zeros((0, 2))
    )
    candidate = tree._branching_rule.choose(lp, 0.0)
    assert program.rows[candidate.variable - len(x)].columns.tolist() == [9, 10, 11]
    assert candidate.most == 0
