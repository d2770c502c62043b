"""The program of a piece, and the smaller program that is left once some edges are decided."""

from collections.abc import Iterator, Sequence

import numpy as np

from demandmatch.model.certificates import Blend, Cases, capacity_row, least_row
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.search.arrays import whole
from demandmatch.search.branching.facts import Fact, Goal, Implied, Line, Packed, make_line
from demandmatch.search.branching.program import IN, OPEN, Columns, Program, State
from demandmatch.search.network import Ints, Whole

_NEAR_TIE = 2**16
"""Profits are nearly equal if the least is so many times their differences in all."""


def evident_refutation(instance: Instance) -> Cases | None:
    """A proof that no set is feasible, if the limits of one node show that."""
    if not (instance.min_load or instance.required):
        return None
    least = node_loads(instance, instance.required)
    most = node_loads(instance, {*instance.required, *instance.candidates})
    for rank, node in enumerate(instance.ranked_nodes):
        capacity, need = instance.capacity[node], instance.least_load(node)
        if most[node] < need:
            rows = [least_row(rank)]
        elif capacity is not None and least[node] > capacity:
            rows = [capacity_row(rank)]
        elif capacity is not None and need > capacity:
            rows = [capacity_row(rank), least_row(rank)]
        else:
            continue
        return Cases(None, (Blend(rows, [1] * len(rows)),))
    return None


def _columns(edges: Ints, profit: Whole, earned: int) -> Columns:
    unit = int(np.gcd.reduce(np.abs(profit), initial=0)) or 1
    worth, scale = whole(profit // unit), Goal(earned, unit)
    base = int(worth.min()) if len(worth) else 0
    if base > _NEAR_TIE and base > _NEAR_TIE * (step := 1 + int((worth - base).sum())):
        worth, scale = whole(worth - (base - step)), Goal(earned, unit, base, step)
    return Columns(edges, profit, worth, scale, Fact(edges, -worth, 0, scale))


def first_program(instance: Instance, edges: Sequence[int]) -> tuple[Program, list[int]]:
    """The nodes' own lines on these edges, and the required ones, which are taken already.

    Each node must be able to keep its own limits: see `evident_refutation`.
    """
    required = set(instance.required)
    taken, undecided = [e for e in edges if e in required], [e for e in edges if e not in required]
    profit = whole([instance.profit[e] for e in undecided])
    columns = _columns(
        np.array(undecided, np.int64), profit, sum(instance.profit[e] for e in taken)
    )
    stars: dict[int, tuple[list[int], list[int]]] = {v: ([], []) for v in instance.nodes_of(edges)}
    load = dict.fromkeys(stars, 0)
    for ends, demand in (
        (instance.source, instance.demand),
        (instance.target, instance.demand_at_target),
    ):
        for e in taken:
            load[ends[e]] += demand[e]
        for column, e in enumerate(undecided):
            if demand[e]:
                stars[ends[e]][0].append(column)
                stars[ends[e]][1].append(demand[e])
    lines = []
    for node, (members, weights) in stars.items():
        capacity, need = instance.capacity[node], instance.least_load(node) - load[node]
        binds = capacity is not None and sum(weights) + load[node] > capacity
        if binds or need > 0:
            star, demands, rank = np.array(members, np.int64), whole(weights), instance.ranks[node]
            own = columns.edges[star]
            floor = Fact(own, -demands, -need, least_row(rank)) if need > 0 else None
            ceiling = None
            if binds and capacity is not None:
                ceiling = Fact(own, demands, capacity - load[node], capacity_row(rank))
            lines.append(make_line(star, demands, floor, ceiling))
    lines = [_divided(line) for line in lines]
    return Program(columns, lines, len(lines), len(lines)), taken


def next_program(program: Program, state: State, cuts: Sequence[Line]) -> Program:
    """The program of the open columns, with these cuts. No line may be broken already."""
    old, undecided = program.columns, state == OPEN
    earned = old.scale.earned + int(old.profit[state == IN].sum())
    columns = _columns(old.edges[undecided], whole(old.profit[undecided]), earned)
    renamed = np.cumsum(undecided) - 1

    def restated(lines: Sequence[Line]) -> Iterator[Line]:
        for line in lines:
            at = state[line.columns]
            load, left = int(line.coefficients[at == IN].sum()), at == OPEN
            members, weights = renamed[line.columns[left]], line.coefficients[left]
            loose = make_line(members, weights, None, None)
            floor = line.floor if line.low - load > loose.low else None
            ceiling = line.ceiling if line.high - load < loose.high else None
            if not left.all():
                own = columns.edges[members]
                floor = floor and Fact(own, -weights, load - line.low, Implied([(floor, 1)]))
                ceiling = ceiling and Fact(own, weights, line.high - load, Implied([(ceiling, 1)]))
            if (floor or ceiling) and len(members):
                yield make_line(members, weights, floor, ceiling)

    nodes = [_simplified(_divided(line)) for line in restated(program.lines[: program.nodes])]
    counts = [_counted(line) for line in nodes if line.coefficients.max() > 1]
    return Program(columns, [*nodes, *counts, *restated(cuts)], len(nodes), len(nodes + counts))


def _divided(line: Line) -> Line:
    """The line over the gcd of its coefficients, with its limits rounded inwards."""
    divisor = int(np.gcd.reduce(line.coefficients, initial=0))
    if divisor <= 1:
        return line
    weights = whole(line.coefficients // divisor)
    floor, ceiling = (
        fact
        and Fact(fact.edges, sign * weights, fact.limit // divisor, Implied([(fact, 1)], divisor))
        for fact, sign in ((line.floor, -1), (line.ceiling, 1))
    )
    return make_line(line.columns, weights, floor, ceiling)


def _simplified(line: Line) -> Line:
    """A capacity's line in smaller numbers, with the same packings.

    If any k edges fit and no k + 1, it is a plain count. If any k - 1 fit, the weights can shed a
    common amount, which the capacity sheds k times. That also makes near ties plain to floats.
    """
    if line.floor or not line.ceiling or line.coefficients.max() == 1:
        return line
    count, rising = _counted(line), np.sort(line.coefficients)
    if (most := count.high) >= len(rising):
        return line
    if rising[len(rising) - most :].sum() <= line.high:
        return count
    spare = line.high - int(rising[len(rising) - most + 1 :].sum())
    shed = min(spare, int(rising[: most + 1].sum()) - line.high - 1, int(rising[0]) - 1)
    if shed <= 0:
        return line
    weights, reason = whole(line.coefficients - shed), Packed([(line.ceiling, 1)])
    ceiling = Fact(line.ceiling.edges, weights, line.high - most * shed, reason)
    return make_line(line.columns, weights, None, ceiling)


def _counted(line: Line) -> Line:
    """The number of a node's edges, between the fewest and the most that its limits allow."""
    rising, ones = np.sort(line.coefficients), np.ones(len(line.columns), np.int64)
    floor = ceiling = None
    if fact := line.floor:
        fewest = 1 + int((np.cumsum(rising[::-1]) < line.low).sum())
        floor = Fact(fact.edges, -ones, -fewest, Packed([(fact, 1)]))
    if fact := line.ceiling:
        most = int((np.cumsum(rising) <= line.high).sum())
        ceiling = Fact(fact.edges, ones, most, Packed([(fact, 1)]))
    return make_line(line.columns, ones, floor, ceiling)
