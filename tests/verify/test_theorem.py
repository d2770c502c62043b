"""The theorem is about the code that runs, and the problem that the other tests mean."""

import ast
import inspect
import random
from fractions import Fraction
from itertools import product

import pytest

from demandmatch.checkers import bounds, results
from demandmatch.model.instance import Instance
from proofs.verify.faults import bugs, holes
from proofs.verify.specs import FOLDER
from proofs.verify.theorem import checker_names, translated
from tests.checkers.beyond_paper import hyper_instance, is_feasible, wide_instance


@pytest.fixture(scope="module")
def proved():
    program = translated()
    assert program.unused() == []
    return {key for key in program.units if inspect.isfunction(key)}


def test_every_function_but_the_wording_is_translated(proved):
    functions = filter(inspect.isfunction, map(inspect.unwrap, checker_names().values()))
    own = {f for f in functions if f.__module__.startswith(results.__name__)}
    assert proved == {f for f in own if not f.__module__.endswith(".wording")}
    assert {results.check_result, bounds.certified_bound, results.check_instance.test} <= proved


def test_each_function_has_a_bug_to_plant(proved):
    sources = {function.__name__: inspect.getsource(function) for function in proved}
    assert {bug.function for bug in bugs()} == set(sources) - {"scope_size"}
    assert [bug for bug in bugs() if sources[bug.function].count(bug.old) != 1] == []


@pytest.mark.parametrize("hole", holes(), ids=lambda hole: hole.name)
def test_an_unsound_edit_of_the_checker_is_refused(hole, with_why3):
    assert hole.is_refused()


@pytest.mark.parametrize("draw", [wide_instance, hyper_instance])
def test_the_theorems_definitions_run_as_python_and_agree_with_brute_force(draw):
    tree = ast.parse((FOLDER / "theorem.spec").read_text(encoding="utf-8"))
    tree.body = [node for node in tree.body if not node.decorator_list]
    spec = {"Instance": Instance, "Fraction": Fraction}
    exec(compile(tree, "theorem.spec", "exec"), spec)
    rng, seen = random.Random(1), set()
    for _ in range(60):
        instance = draw(rng, edges=3)
        assert spec["well_formed"](instance)
        for size in range(4):
            for edges in product(range(-1, 4), repeat=size):
                listed = len(set(edges) & set(range(instance.edge_count))) == size
                seen.add(expected := listed and is_feasible(instance, edges))
                assert spec["feasible"](instance, edges) == expected
    assert seen == {True, False}
