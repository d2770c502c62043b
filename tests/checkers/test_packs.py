"""A `Pack` step closes its case exactly where its definition says so."""

import random

from demandmatch.checkers.results.packs import check_pack
from demandmatch.checkers.results.rows import OPEN, Root, constraint_of
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Blend, Pack
from demandmatch.model.errors import Rejected
from tests.checkers.beyond_paper import subsets

EDGES = range(5)


def verdict(weights, room, costs, budget, groups):
    rows = [(weights, room), (costs, budget), *groups]
    added = [constraint_of(list(terms.items()), False, limit) for terms, limit in rows]
    pack = Pack(Blend((0,), (1,)), Blend((1,), (1,)), range(2, len(rows)))
    try:
        check_pack(Root([OPEN] * len(EDGES), []), added, {}, pack, 0, Work(0))
    except Rejected as rejection:
        return "no group" if "no group" in str(rejection) else "open"
    return "closed"


def some_terms(rng, low, high):
    return {e: rng.randint(low, high) for e in rng.sample(EDGES, rng.randint(0, len(EDGES)))}


def test_the_least_cost_of_a_packing_is_where_the_case_stops_being_closed():
    rng = random.Random(1)
    for _ in range(400):
        weights, costs, room = some_terms(rng, -3, 5), some_terms(rng, -5, 3), rng.randint(-3, 6)
        groups = [(some_terms(rng, 2, 3), 3) for _ in range(rng.randint(0, 2))]
        items, left = [], set(EDGES)
        for members in [*(terms for terms, _ in groups), *([e] for e in EDGES)]:
            if new := left.intersection(members):
                items.append([min(row.get(e, 0) for e in new) for row in (weights, costs)])
                left -= new
        fitting = [some for some in subsets(items) if sum(w for w, _ in some) <= room]
        least = min((sum(cost for _, cost in some) for some in fitting), default=99)
        assert verdict(weights, room, costs, least - 1, groups) == "closed"
        assert verdict(weights, room, costs, least, groups) == ("open" if fitting else "closed")


def test_a_group_has_positive_coefficients_above_half_of_its_limit():
    for coefficient in range(-1, 4):
        for limit in range(-3, 8):
            is_group = coefficient > 0 and 2 * coefficient > limit
            found = verdict({}, 0, {}, 0, [({0: 9, 1: coefficient}, limit)])
            assert found == ("open" if is_group else "no group")


def test_a_member_that_the_values_do_not_name_costs_nothing():
    assert verdict({0: -1}, -1, {0: 2}, 0, [({0: 1, 1: 1}, 1)]) == "open"
