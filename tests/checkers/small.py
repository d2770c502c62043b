"""Small instances for the checkers' tests, and the way those tests expect a refusal."""

from contextlib import contextmanager
from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import strategies as st

from demandmatch.model.errors import Rejected
from tests.oracles import make


@st.composite
def instances(draw, max_edges=6):
    """Multigraphs with unlimited nodes, and edges that weigh nothing, lose or do not fit."""
    capacities = draw(st.lists(st.integers(0, 12) | st.none(), min_size=2, max_size=4))
    ends = st.sampled_from(list(permutations(range(len(capacities)), 2)))
    edge = st.tuples(ends, st.integers(0, 7), st.integers(-2, 9))
    edges = draw(st.lists(edge, min_size=draw(st.integers(0, 3)), max_size=max_edges))
    unit = draw(st.sampled_from([1, 1, 6, 10**20 + 1]))
    return make(capacities, [(u, v, demand, profit * unit) for (u, v), demand, profit in edges])


def in_tenths(capacities, edges):
    """Demands count tenths and profits hundredths, so a message in the wrong unit shows."""
    return replace(make(capacities, edges), demand_scale=10, profit_scale=100)


def packing_values(items, capacity):
    """The value of every packing of these (weight, value) items."""
    packings = {(0, 0)}
    for weight, value in items:
        packings |= {(w + weight, v + value) for w, v in packings}
    return {v for w, v in packings if w <= capacity}


@contextmanager
def refused(message, kind=Rejected):
    """Expect exactly this kind of error, in exactly these words."""
    with pytest.raises(kind) as caught:
        yield
    assert (caught.type, str(caught.value)) == (kind, message)
