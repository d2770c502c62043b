from itertools import pairwise, product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.search.kernels.tabu import new_tabu_state, tabu_steps


@st.composite
def problems(draw):
    """Options' weights, with row 0 for the goal; where each group starts; and the capacities."""
    sizes = draw(st.lists(st.integers(2, 4), min_size=1, max_size=4))
    rng, rows = np.random.default_rng(draw(st.integers(0, 999))), draw(st.integers(2, 6))
    weight = rng.integers(-9, 20, (sum(sizes), rows))
    return weight, np.cumsum([0, *sizes]), rng.integers(0, 10 * len(sizes), rows)


def started(weight, start, capacity):
    slack, penalty = capacity - weight[start[:-1]].sum(0), np.arange(1, len(capacity) + 1)
    state = new_tabu_state(weight, start, start[:-1], slack, penalty.astype(np.float32), 0)
    # These keys give every solution a hash of its own.
    state.key[:] = 1 << np.arange(len(weight))
    return state, penalty


@given(problems())
def test_each_step_goes_to_the_least_violated_unvisited_neighbour(problem):
    weight, start, capacity = problem
    state, penalty = started(*problem)
    solutions, visited = list(product(*(range(a, b) for a, b in pairwise(start)))), set()

    def violation(options):
        return penalty @ np.maximum(0, weight[list(options)].sum(0) - capacity)

    for _ in range(12):
        visited.add(here := tuple(state.current))
        near = [s for s in solutions if s not in visited and np.not_equal(s, here).sum() <= 2]
        improved = tabu_steps(state, 1)
        there = tuple(state.current)
        if not near:
            assert (there, improved) == (here, 0)
            break
        assert there in near and violation(there) == min(map(violation, near))
        assert improved == (violation(there) == 0)
        if improved:
            assert tuple(state.best) == there
            capacity[0] = weight[state.best, 0].sum() - 1
        assert (state.slack[: len(capacity)] == capacity - weight[state.current].sum(0)).all()
