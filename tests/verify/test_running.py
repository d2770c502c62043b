"""Why3 runs translated functions on generated input, and gets what CPython gets."""

import random
import re
import typing
from dataclasses import replace

import pytest

from demandmatch.checkers.results import bounds, feasibility, knapsack, premises
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Branches, Cases, Part, Prices, Split, Sum
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.two_ends import GRAPH_ONLY
from proofs.verify.program import Program
from proofs.verify.prover import why3
from proofs.verify.sorts import INT, NONE
from proofs.verify.specs import Specs
from tests.checkers.beyond_paper import damaged, hyper_instance, optimum, prove, wide_instance
from tests.checkers.test_hypergraphs import tight_split
from tests.verify.samples import SAMPLES

pytestmark = pytest.mark.usefixtures("with_why3")


def literal(value, sort, sorts):
    match sort.kind:
        case "int":
            return f"({value})"
        case "bool":
            return str(value).lower()
        case "list":
            value = () if value is GRAPH_ONLY else value
            heads = "".join(f"(In_{sort} {literal(v, sort.parts[0], sorts)} " for v in value)
            return f"{heads}No_{sort}{')' * len(value)}"
        case "dict":
            return literal(list(value.items()), sort.parts[1], sorts)
        case "pair" | "record":
            parts = value if sort.kind == "pair" else [getattr(value, f) for f in sort.fields]
            texts = (literal(v, part, sorts) for v, part in zip(parts, sort.parts, strict=True))
            return f"(Make_{sort} {' '.join(texts)})"
        case "union":
            member = NONE if value is None else INT if type(value) is int else sorts.of(type(value))
            return sort.inject(member, literal(value, member, sorts))
    return sort.default


def words(text):
    return re.findall(r"-?\b\d+\b|\b(?:In_\w+|No_\w+|true|false|Raised)\b", text)


def assert_same(function, cases, folder):
    """Returns the outcomes in CPython, with None for an exception."""
    program = Program(Specs([]), {}, running=True)
    unit, sorts = program.function(function), program.sorts
    calls, expected = [], []
    for case in cases:
        arguments = (literal(v, s, sorts) for v, s in zip(case, unit.parameters, strict=True))
        calls.append(f"try Returned ({unit.name} {' '.join(arguments)}) with Stop -> Raised end")
        try:
            expected.append(literal(function(*case), unit.returns, sorts))
        except (Rejected, InputError, LookupError, ValueError):
            expected.append("Raised")
    program.theory.add(f"type outcome = Returned {unit.returns} | Raised")
    program.theory.add("type outcomes = Done | Next outcome outcomes")
    # A function for each call, or Why3 would go through every combination of their outcomes.
    for i, call in enumerate(calls):
        program.theory.add(f"let case{i} (u: unit) : outcome = {call}")
    chain = "".join(f"Next (case{i} ()) (" for i in range(len(calls))) + "Done" + ")" * len(calls)
    text = program.theory.module(f"let main (u: unit) : outcomes = {chain}")
    said = why3(folder, text, "execute", "--use=Proof", "main ()")
    results = said.partition("=")[2].partition("globals:")[0].split("Next")[1:]
    for case, found, wanted in zip(cases, results, expected, strict=True):
        assert words(found) == words(wanted), case
    return expected


@pytest.mark.parametrize("function", SAMPLES)
def test_each_construct(function, tmp_path):
    rng = random.Random(1)
    hints = list(typing.get_type_hints(function).values())[:-1]

    def draw(hint):
        return rng.randint(-4, 4) if hint is int else [draw(int) for _ in range(rng.randint(0, 5))]

    outcomes = assert_same(function, [list(map(draw, hints)) for _ in range(80)], tmp_path)
    assert len(set(outcomes)) >= 8


def test_the_knapsack(tmp_path):
    rng, cases = random.Random(2), []
    for count in [*range(8)] * 4 + [18] * 4:
        items = [(w := rng.randint(0, 12), w + rng.randint(-5, 5)) for _ in range(count)]
        cases.append((items, rng.randint(-2, 3 * count), rng.randint(-3, 4 * count), Work(0)))
    outcomes = assert_same(knapsack.packing_above, cases, tmp_path)
    assert {"unit" in outcome.split()[0][-4:] for outcome in outcomes} == {True, False}


def test_the_premises(tmp_path):
    rng, cases = random.Random(5), []
    for draw in [wide_instance, hyper_instance] * 30:
        instance = draw(rng, 3)
        ends = ("source", "demand") if instance.is_graph else ("end_start", "end_node")
        column = getattr(instance, name := rng.choice([*ends, "min_load", "required"]))
        changed = replace(instance, **{name: (*column[:-1], rng.randint(-1, 4))})
        vars(changed).update(digest="", ranked_nodes=())
        cases.append((changed,))
    assert set(assert_same(premises.check_instance, cases, tmp_path)) == {"()", "Raised"}


def test_feasibility(tmp_path):
    rng = random.Random(3)
    instances = [draw(rng) for draw in [wide_instance, hyper_instance] * 30]
    cases = [
        (i, [rng.randint(-1, i.edge_count) for _ in range(rng.randint(0, 2))]) for i in instances
    ]
    assert set(assert_same(feasibility.check_feasible, cases, tmp_path)) == {"()", "Raised"}
    assert len(set(assert_same(feasibility.total_profit, cases[:30], tmp_path))) > 5


def leaf_for(instance, edges, rng):
    nodes = instance.nodes_of(edges)
    if rng.random() < 0.5:
        return Prices(
            2, tuple(rng.randint(0, 3) * (instance.capacity[v] is not None) for v in nodes)
        )
    if not instance.is_graph:
        return tight_split(instance, edges, rng)[0]
    top = sum(abs(instance.profit[e]) + 3 for e in edges)
    limits = tuple(rng.randint(top, 4 * top) for _ in nodes)
    tolls = rng.choice([(), tuple(rng.randint(0, 2) for _ in nodes)])
    return Split(2, tuple(rng.randint(-3, 3) for _ in edges), limits, tolls)


def test_the_whole_checker_of_bounds(tmp_path):
    rng, cases = random.Random(4), []
    for draw in [wide_instance, hyper_instance] * 13:
        instance = draw(rng, edges=5)
        edges, proof = instance.candidates, prove(instance, optimum(instance), rng)
        first, rest = edges[:1], edges[1:]
        leaves = [leaf_for(instance, rest, rng) for _ in range(2)]
        part = prove(instance, optimum(instance, first), rng, first)
        for certificate in (
            proof,
            replace(proof, steps=damaged(proof.steps, rng)),
            leaf_for(instance, edges, rng),
            Branches((*first, *leaves)),
            Sum((Part(first, part), Part(rest, leaves[0]))),
        ):
            cases.append((instance, certificate, None))
    outcomes = assert_same(bounds.certified_bound, cases, tmp_path)
    seen = {(type(case[1]), o == "Raised") for case, o in zip(cases, outcomes, strict=True)}
    assert seen >= {
        (Cases, True),
        *((kind, False) for kind in (Prices, Split, Branches, Cases, Sum)),
    }
