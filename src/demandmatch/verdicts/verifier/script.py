"""Verify a demandmatch result with nothing but Python 3.11 or later.

    python -I -S verify.py INSTANCE.json RESULT.json

The exit status is 0 if every claim of the result holds, 1 if one is refuted, 2 if a file cannot
be read, and 3 if the result holds a true bound but neither a solution nor a proof that none exists.

Part 1 is not proved. It reads the two files as docs/formats.md specifies them, and words the
rejections. Part 2 decides: it is the source of the formally proved checker, byte for byte.
"""

import json
import re
import sys
from decimal import Context
from fractions import Fraction
from hashlib import sha256
from itertools import accumulate
from math import lcm
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from demandmatch.checkers.results.claims import check_result
from demandmatch.model.certificates import (
    Blend,
    Branches,
    Cases,
    Fix,
    Pack,
    Part,
    Prices,
    Row,
    Split,
    Sum,
)
from demandmatch.model.errors import Rejected

RULES = "demand|required|^(source|target|ends)$"


def decimal_text(x: int | Fraction) -> str:
    digits = 20 + x.numerator.bit_length() + x.denominator.bit_length()
    return f"{Context(prec=digits).divide(x.numerator, x.denominator):f}"


class PlainInstance(SimpleNamespace):
    """The instance as tuples of integers, with the words that a rejection needs."""

    def node_name(self, node: int) -> str:
        return f"node {self.labels[node]!r}"

    def edge_name(self, edge: int) -> str:
        return f"edge {edge}"

    def demand_text(self, amount: int) -> str:
        return decimal_text(Fraction(amount, self.demand_scale))

    def profit_text(self, amount: int) -> str:
        return decimal_text(Fraction(amount, self.profit_scale))


class UnlimitedWork:
    """The library counts steps, so that it can give up on a long check. Here none is counted."""

    def __init__(self, *_: object) -> None:
        self.spend = self.hold = self.add_row = self.store = self.scan = lambda *_: None


Instance, Result, Work, shown = PlainInstance, SimpleNamespace, UnlimitedWork, repr
# The library also tests the types of its input, once. This reader makes only the right ones.
require_types, Once = lambda *_: None, lambda check: check


def need(condition: object, otherwise: str) -> None:
    if not condition:
        raise ValueError(otherwise)


def of_type(value: Any, *types: type) -> Any:
    """The value, if it has one of these types exactly: true and 1.0 are not integers."""
    if type(value) not in types:
        raise ValueError(f"expected {' or '.join(t.__name__ for t in types)}, not {value!r:.60}")
    return value


def integers(values: Any) -> tuple[int, ...]:
    return tuple(of_type(value, int) for value in of_type(values, list))


def read_json(path: str) -> Any:
    """A JSON object with exact numbers, in which no key is repeated."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(dict(pairs)) == len(pairs), "an object has a key twice")
        return dict(pairs)

    def exact(text: str) -> Fraction:
        need(abs(int(text.lower().partition("e")[2] or 0)) <= 10_000, "an exponent is too large")
        return Fraction(text)

    text = Path(path).read_text(encoding="utf-8-sig")
    return of_type(json.loads(text, parse_float=exact, object_pairs_hook=unique), dict)


def node_label(value: Any) -> object:
    return tuple(map(node_label, value)) if type(value) is list else of_type(value, int, str)


def grid_scale(numbers: list[Any]) -> int:
    """The least power of ten that makes all of these numbers whole."""
    common, scale = lcm(*{of_type(number, int, Fraction).denominator for number in numbers}), 1
    while scale % common:
        scale *= 10
    return scale


def read_ends(edge: Any, index: dict[object, int], marked: bool) -> dict[int, Any]:
    """An edge's demand by node. It may have other attributes, but none that could be a rule."""
    if "ends" in of_type(edge, dict):
        keys, ends = ["ends"], [of_type(end, list) for end in of_type(edge["ends"], list)]
    else:
        keys = ["demand"] * 2 if "demand" in edge else ["source_demand", "target_demand"]
        ends = [[edge["source"], edge[keys[0]]], [edge["target"], edge[keys[1]]]]
        keys += ["source", "target"]
    for key in edge.keys() - {*keys, "profit", *["required"] * marked}:
        need(not re.search(RULES, key, re.IGNORECASE), f"an edge has the attribute {key!r}")
    need(all(node_label(node) in index for node, _ in ends), "an edge's end is not among the nodes")
    demands = {index[node_label(node)]: demand for node, demand in ends}
    need(len(demands) == len(ends), "an edge has an end twice")
    return demands


def read_instance(graph: Any) -> Any:
    """Plain node-link JSON, as `demandmatch export` writes it, with its numbers made whole."""
    listing = "edges" if "edges" in graph else "links"
    need(graph.keys() <= {"directed", "multigraph", "graph", "nodes", listing}, "it is not plain")
    marked = graph.get("graph", {}) == {"required_column": "required"}
    need(marked or graph.get("graph", {}) == {}, "the graph has attributes")
    nodes, edges = of_type(graph["nodes"], list), of_type(graph[listing], list)
    for node in nodes:
        need(of_type(node, dict).keys() <= {"id", "capacity", "min_load"}, f"{node} is not plain")
    index = {node_label(node["id"]): v for v, node in enumerate(nodes)}
    need(len(index) == len(nodes), "two nodes have the same id")
    most, least = [node["capacity"] for node in nodes], [node.get("min_load", 0) for node in nodes]
    ends, profits = [read_ends(edge, index, marked) for edge in edges], [e["profit"] for e in edges]
    amounts = [b for b in most if b != "inf"] + least + [d for at in ends for d in at.values()]
    scale, profit_scale = grid_scale(amounts), grid_scale(profits)
    need(min(amounts, default=0) >= 0, "a demand, capacity or least load is negative")
    ends = [{v: int(demand * scale) for v, demand in at.items()} for at in ends]
    instance = PlainInstance(labels=tuple(index), demand_scale=scale, profit_scale=profit_scale)
    instance.capacity = tuple(None if b == "inf" else int(b * scale) for b in most)
    instance.min_load = tuple(int(a * scale) for a in least)
    instance.profit = tuple(int(profit * profit_scale) for profit in profits)
    flags = (of_type(edge.get("required", False), bool) for edge in edges)
    instance.required = tuple(e for e, flag in enumerate(flags) if flag)
    add_ends(instance, ends)
    return instance


def add_ends(instance: Any, ends: list[dict[int, Any]]) -> None:
    """Give the instance its edges' ends, its ranked nodes and its digest."""
    least = instance.min_load
    rank = {v: r for r, v in enumerate(dict.fromkeys(v for at in ends for v in at))}
    isolated = [v for v, a in enumerate(least) if a and v not in rank]
    instance.ranked_nodes = (*rank, *sorted(isolated, key=least.__getitem__))
    nodes, demands = [v for at in ends for v in at], [d for at in ends for d in at.values()]
    ranks, starts = [rank[v] for v in nodes], [0, *accumulate(map(len, ends))]
    if all(len(at) == 2 for at in ends):
        columns = [nodes[::2], nodes[1::2], demands[::2], demands[1::2], [], [], []]
        middle, seventh = [ranks[::2], ranks[1::2], demands[::2]], demands[1::2]
    else:
        columns = [[], [], [], [], starts, nodes, demands]
        middle, seventh = [starts, ranks, demands], ["ends"]
    names = "source", "target", "demand", "target_demand", "end_start", "end_node", "end_demand"
    vars(instance).update(zip(names, map(tuple, columns), strict=True))
    capacities = ["inf" if instance.capacity[v] is None else instance.capacity[v] for v in rank]
    lines = [(instance.demand_scale, instance.profit_scale), capacities, *middle, instance.profit]
    if seventh != demands[::2] or any(least) or instance.required:
        lines += [seventh, [least[v] for v in instance.ranked_nodes], instance.required]
    text = "".join(",".join(map(str, line)) + "\n" for line in lines)
    instance.digest = "sha256:" + sha256(text.encode()).hexdigest()


def read_step(step: Any) -> Any:
    """One step of a proof by cases."""
    match step:
        case ["row", edges, coefficients, limit]:
            return Row(integers(edges), integers(coefficients), of_type(limit, int))
        case ["blend", rows, multipliers]:
            return Blend(integers(rows), integers(multipliers))
        case ["fix", rows, multipliers, edges]:
            return Fix(Blend(integers(rows), integers(multipliers)), integers(edges))
        case ["pack", *lists] if len(lists) == 5:
            rows, multipliers, other_rows, other_multipliers, groups = map(integers, lists)
            return Pack(Blend(rows, multipliers), Blend(other_rows, other_multipliers), groups)
    return of_type(step, int)


def read_certificate(given: Any, kinds: list[str]) -> Any:
    """A certificate of one of these kinds."""
    need((kind := of_type(given, dict)["kind"]) in kinds, f"a certificate cannot be {kind!r} here")
    if kind == "prices":
        return Prices(of_type(given["denominator"], int), integers(given["prices"]))
    if kind == "split":
        lists = given["shares"], given["limits"], given.get("tolls", [])
        return Split(of_type(given["denominator"], int), *map(integers, lists))
    if kind == "sum":
        parts = [of_type(part, dict) for part in of_type(given["parts"], list)]
        proofs = [read_certificate(part["certificate"], kinds[1:]) for part in parts]
        return Sum(tuple(map(Part, [integers(part["edges"]) for part in parts], proofs)))
    steps, leaves = of_type(given["steps"], list), ["prices", "split"]
    if kind == "cases":
        return Cases(of_type(given["bound"], int, type(None)), tuple(map(read_step, steps)))
    return Branches(tuple(s if type(s) is int else read_certificate(s, leaves) for s in steps))


def read_result(file: Any) -> Any:
    """The claims of a result file. Its other members claim nothing."""
    need(file["format"] == "demandmatch-result", 'its "format" is not "demandmatch-result"')
    need((version := of_type(file["version"], int)) in (1, 2, 3), f"there is no version {version}")
    statuses = ["optimal", "feasible", *["infeasible", "unknown"] * (version > 1)]
    need(file["status"] in statuses, f'its "status" is not one of {statuses}')
    kinds = ["sum", "prices", "split", "branches", *["cases"] * (version > 1)]
    claims = {key: of_type(file[key], str) for key in ("method", "status", "digest")}
    for key in ("profit", "upper_bound", "guarantee"):
        claims[key] = of_type(file[key], int, Fraction, type(None))
    certificate = read_certificate(file["certificate"], kinds)
    return SimpleNamespace(edges=integers(file["edges"]), certificate=certificate, **claims)


def main(paths: list[str]) -> int:
    """Print the verdict on an instance and a result, and return the exit status."""
    if len(paths) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    sys.set_int_max_str_digits(10_000)
    try:
        instance = read_instance(read_json(path := paths[0]))
        result = read_result(read_json(path := paths[1]))
    except (OSError, ValueError, KeyError, RecursionError) as error:
        print(f"{path}: {error}{' is missing' * isinstance(error, KeyError)}", file=sys.stderr)
        return 2
    sys.set_int_max_str_digits(0)
    try:
        check_result(instance, result)
    except Rejected as fault:
        print(f"refuted: {fault}")
        return 1
    numbers = {"profit": result.profit, "upper bound": result.upper_bound}
    figures = [f"{name} {decimal_text(x)}" for name, x in numbers.items() if x is not None]
    print(f"verified: {', '.join([result.status, *figures])}")
    return 3 if result.status == "unknown" else 0
