from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pytest

from demandmatch.checkers import guards
from demandmatch.model.certificates import Blend, Cases
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.two_ends import GRAPH_ONLY
from tests.checkers.small import refused
from tests.oracles import make


@pytest.fixture(autouse=True)
def fresh_tests():
    guards._test_for.cache_clear()


def test_a_list_stands_for_a_tuple_except_in_an_instance():
    guards.require_types(Cases(None, [0, Blend([0], (1,))]), Cases, "x")
    instance = replace(make([1, 1], [(0, 1, 1, 1)]))
    guards.require_types(instance, Instance, "x")
    vars(instance)["demand"] = [1]
    with refused("x.demand must be a plain tuple, not the list [1]", InputError):
        guards.require_types(instance, Instance, "x")


@pytest.mark.parametrize(
    ("value", "hint", "message"),
    [
        (True, int | None, "x must be a plain int or None, not the bool True"),
        (GRAPH_ONLY, int, "x must be a plain int, not the demandmatch.model.two_ends._GraphOnly"),
        ([[1], [2, 0.5]], Sequence[list[int]], "x[1][1] must be a plain int, not the float 0.5"),
        ({0.5: 1}, Mapping[int, int], "x[0] must be a plain int, not the float 0.5"),
        (Counter({1: 0.5}), Mapping[int, int], "x[0] must be a plain int, not the float 0.5"),
    ],
)
def test_the_part_at_fault_is_named(value, hint, message):
    with pytest.raises(InputError) as caught:
        guards.require_types(value, hint, "x")
    assert str(caught.value).startswith(message)


@pytest.mark.parametrize("hint", [float, tuple[int, int], dict[int, ...], Blend((), ())])
def test_an_unknown_annotation_lets_nothing_pass(hint):
    with pytest.raises(KeyError):
        guards.require_types((1, 2), hint, "x")


def test_a_remembered_test_keeps_its_name():
    assert guards.Once(make).__name__ == "make"
