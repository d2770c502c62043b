"""Building the 0/1 program of a component, and presolving it again at each restart.

Each edge is a column. Each node that can be overloaded, or that has a least load (a lower bound on
its load), is a row. The reductions are the standard ones:

- fixed columns are substituted out, and redundant sides of rows are dropped;
- a row is divided by the gcd of its coefficients, with its limits rounded inwards;
- the coefficients of a knapsack row are tightened;
- each knapsack row gets a cardinality row: the fewest and the most edges that it allows.

No reduction removes a feasible solution, and each new inequality records its derivation from the
old ones, so that the certificate can repeat it.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from demandmatch.model.arrays import Ints, Whole, whole
from demandmatch.model.certificates import Blend, Cases, capacity_row, least_row
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.search.branching.program import FREE, IN, BinaryProgram, Domains, ProgramColumns
from demandmatch.search.branching.rows import (
    ByAggregation,
    ByKnapsack,
    Inequality,
    LpRow,
    ProfitScale,
    make_row,
)

_NEAR_TIE = 2**16
"""Profits count as nearly equal if the least is this many times the sum of their excesses over it.
"""


def one_node_refutation(instance: Instance) -> Cases | None:
    """Return a proof of infeasibility if one node's limits alone give one, and otherwise None."""
    if not (instance.min_load or instance.required):
        return None
    least = node_loads(instance, instance.required)
    most = node_loads(instance, {*instance.required, *instance.candidates})
    for rank, node in enumerate(instance.ranked_nodes):
        capacity, need = instance.capacity[node], instance.least_load(node)
        if most[node] < need:
            numbers = [least_row(rank)]
        elif capacity is not None and least[node] > capacity:
            numbers = [capacity_row(rank)]
        elif capacity is not None and need > capacity:
            numbers = [capacity_row(rank), least_row(rank)]
        else:
            continue
        return Cases(None, (Blend(numbers, [1] * len(numbers)),))
    return None


def _columns(edges: Ints, profit: Whole, fixed_profit: int) -> ProgramColumns:
    """Return these edges as columns, with their profits scaled as `ProfitScale` describes."""
    unit = int(np.gcd.reduce(np.abs(profit), initial=0)) or 1
    scaled_profit, scale = whole(profit // unit), ProfitScale(fixed_profit, unit)
    base = int(scaled_profit.min()) if len(scaled_profit) else 0
    if base > _NEAR_TIE and base > _NEAR_TIE * (step := 1 + int((scaled_profit - base).sum())):
        scaled_profit = whole(scaled_profit - (base - step))
        scale = ProfitScale(fixed_profit, unit, base, step)
    goal = Inequality(edges, -scaled_profit, 0, scale)
    return ProgramColumns(edges, profit, scaled_profit, scale, goal)


def initial_program(instance: Instance, edges: Sequence[int]) -> tuple[BinaryProgram, list[int]]:
    """Return the program on these edges, and the required ones, which get no column.

    `one_node_refutation` must have found nothing, so that no row is empty.
    """
    required = set(instance.required)
    taken, free = [e for e in edges if e in required], [e for e in edges if e not in required]
    profit = whole([instance.profit[e] for e in free])
    columns = _columns(np.array(free, np.int64), profit, sum(instance.profit[e] for e in taken))
    entries_at: dict[int, tuple[list[int], list[int]]] = {
        v: ([], []) for v in instance.nodes_of(edges)
    }
    load = dict.fromkeys(entries_at, 0)
    for e in taken:
        for node, demand in instance.incidences(e):
            load[node] += demand
    for column, e in enumerate(free):
        for node, demand in instance.incidences(e):
            if demand:
                entries_at[node][0].append(column)
                entries_at[node][1].append(demand)
    rows = []
    for node, (members, weights) in entries_at.items():
        capacity, need = instance.capacity[node], instance.least_load(node) - load[node]
        binds = capacity is not None and sum(weights) + load[node] > capacity
        if binds or need > 0:
            indices, demands = np.array(members, np.int64), whole(weights)
            own, rank = columns.edges[indices], instance.ranks[node]
            at_least = Inequality(own, -demands, -need, least_row(rank)) if need > 0 else None
            at_most = None
            if binds and capacity is not None:
                at_most = Inequality(own, demands, capacity - load[node], capacity_row(rank))
            rows.append(make_row(indices, demands, at_least, at_most))
    rows = [_divided(row) for row in rows]
    return BinaryProgram(columns, rows, len(rows), len(rows)), taken


def reduced_program(
    program: BinaryProgram, domains: Domains, cuts: Sequence[LpRow]
) -> BinaryProgram:
    """Return the presolved program on the free columns, with these cuts carried over.

    The fixed columns must not violate any row.
    """
    old, free = program.columns, domains == FREE
    fixed_profit = old.scale.fixed_profit + int(old.profit[domains == IN].sum())
    columns = _columns(old.edges[free], whole(old.profit[free]), fixed_profit)
    renamed = np.cumsum(free) - 1

    def restated(rows: Sequence[LpRow]) -> Iterator[LpRow]:
        for row in rows:
            at = domains[row.columns]
            load, left = int(row.coefficients[at == IN].sum()), at == FREE
            members, weights = renamed[row.columns[left]], row.coefficients[left]
            unbounded = make_row(members, weights, None, None)
            at_least = row.at_least if row.low - load > unbounded.low else None
            at_most = row.at_most if row.high - load < unbounded.high else None
            if not left.all():
                own = columns.edges[members]
                at_least = at_least and Inequality(
                    own, -weights, load - row.low, ByAggregation([(at_least, 1)])
                )
                at_most = at_most and Inequality(
                    own, weights, row.high - load, ByAggregation([(at_most, 1)])
                )
            if (at_least or at_most) and len(members):
                yield make_row(members, weights, at_least, at_most)

    node_rows = [_tightened(_divided(row)) for row in restated(program.rows[: program.node_rows])]
    cardinality_rows = [_cardinality_row(row) for row in node_rows if row.coefficients.max() > 1]
    model_rows = node_rows + cardinality_rows
    return BinaryProgram(columns, [*model_rows, *restated(cuts)], len(node_rows), len(model_rows))


def _divided(row: LpRow) -> LpRow:
    """Return the row divided by the gcd of its coefficients, with its limits rounded inwards."""
    divisor = int(np.gcd.reduce(row.coefficients, initial=0))
    if divisor <= 1:
        return row
    weights = whole(row.coefficients // divisor)
    at_least, at_most = (
        old
        and Inequality(
            old.edges, sign * weights, old.limit // divisor, ByAggregation([(old, 1)], divisor)
        )
        for old, sign in ((row.at_least, -1), (row.at_most, 1))
    )
    return make_row(row.columns, weights, at_least, at_most)


def _tightened(row: LpRow) -> LpRow:
    """Return a knapsack row with smaller coefficients and the same 0/1 solutions.

    Let k be the most edges that fit. If any k fit, the row is its cardinality row. If any k - 1
    fit, a common amount comes off each coefficient, and k times off the limit. That also lets
    floats tell nearly equal coefficients apart.
    """
    if row.at_least or not row.at_most or row.coefficients.max() == 1:
        return row
    cardinality, ascending = _cardinality_row(row), np.sort(row.coefficients)
    if (most := cardinality.high) >= len(ascending):
        return row
    if ascending[len(ascending) - most :].sum() <= row.high:
        return cardinality
    spare = row.high - int(ascending[len(ascending) - most + 1 :].sum())
    reduction = min(spare, int(ascending[: most + 1].sum()) - row.high - 1, int(ascending[0]) - 1)
    if reduction <= 0:
        return row
    weights, derivation = whole(row.coefficients - reduction), ByKnapsack([(row.at_most, 1)])
    at_most = Inequality(row.at_most.edges, weights, row.high - most * reduction, derivation)
    return make_row(row.columns, weights, None, at_most)


def _cardinality_row(row: LpRow) -> LpRow:
    """Return the row of ones that bounds how many of this row's columns can be chosen."""
    ascending, ones = np.sort(row.coefficients), np.ones(len(row.columns), np.int64)
    at_least = at_most = None
    if inequality := row.at_least:
        fewest = 1 + int((np.cumsum(ascending[::-1]) < row.low).sum())
        at_least = Inequality(inequality.edges, -ones, -fewest, ByKnapsack([(inequality, 1)]))
    if inequality := row.at_most:
        most = int((np.cumsum(ascending) <= row.high).sum())
        at_most = Inequality(inequality.edges, ones, most, ByKnapsack([(inequality, 1)]))
    return make_row(row.columns, ones, at_least, at_most)
