"""What more capacity, or a lower least load, at one node would earn, shown by a checked set.

A node's price cannot tell: edges are all or nothing, and on many networks all prices are equal.
So for each of the likeliest nodes the edges around it are solved again with the rest held fixed,
as in a large neighbourhood search.
"""

import heapq
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, chain, islice, zip_longest
from typing import NamedTuple

from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.report.checks import Check, checked
from demandmatch.report.usage import single_choice_nodes
from demandmatch.solver import solve

MOST_TRIED = 6
_MOST_WEIGHED = 2000
"""In a larger network, only the nodes whose room is dearest are candidates."""
_OPEN_EDGES = 40
"""How many are solved again: few enough that a compiled kernel is seldom needed."""
_NEAR_ENOUGH = Fraction(1, 1000)
_OFFER = 10
"""A node is offered one part in this many of its capacity, or what its best refused edge lacks."""


class Upgrade(NamedTuple):
    """A change to one node's limit, and the better set that it allows, on the instance's grids."""

    node: int
    rise: int
    """In capacity; if it is negative, the fall in the least load."""
    gain: int
    """Over the best that was found among the same edges with no change."""
    added: list[int]
    dropped: list[int]
    check: Check

    @property
    def rate(self) -> Fraction:
        return Fraction(self.gain, abs(self.rise))

    def change(self, instance: Instance) -> int:
        """In profit, from the set that was given."""
        return total_profit(instance, self.added) - total_profit(instance, self.dropped)


class _Trial(NamedTuple):
    node: int
    offer: int
    """The most that the node's limit may move, signed as a rise is."""
    opened: Sequence[int]


def upgrades(
    instance: Instance, edges: Sequence[int], seconds: float | None, *, optimal: bool = False
) -> list[Upgrade]:
    """The changes that would improve a feasible set, by falling gain for each unit of change.

    No node is begun after `seconds`.
    """
    began, around, found = time.monotonic(), _Neighbourhoods(instance, edges), []
    for trial in chain(around.higher_capacities(), around.lower_least_loads()):
        if upgrade := around.upgrade(trial, optimal):
            found.append(upgrade)
        if around.interrupted or (seconds is not None and time.monotonic() - began > seconds):
            break
    found.sort(key=lambda upgrade: (upgrade.rate, upgrade.gain), reverse=True)
    if not instance.naming.has_nodes:
        return found
    return [u for u in found if 10 * u.rate >= found[0].rate or u.gain >= found[0].gain]


class _Neighbourhoods:
    def __init__(self, instance: Instance, edges: Sequence[int]) -> None:
        self.instance, self.chosen, self.load = instance, set(edges), node_loads(instance, edges)
        self.interrupted = False
        self.taken: list[list[int]] = [[] for _ in instance.capacity]
        self.refused: list[list[int]] = [[] for _ in instance.capacity]
        for e in range(instance.edge_count):
            lists = self.taken if e in self.chosen else self.refused
            for v in instance.nodes_at(e):
                lists[v].append(e)
        self.weakest = [self._weakest(v) for v in range(instance.node_count)]

    def _weakest(self, node: int) -> tuple[int, int]:
        """The profit and demand of the chosen edge that pays least for a unit of this node."""
        profit, demand = 0, 0
        for e in self.taken[node]:
            p, d = self.instance.profit[e], self.instance.demand_at(e, node)
            if d and (not demand or p * demand < profit * d):
                profit, demand = p, d
        return profit, demand

    def _marginal_rate(self, node: int) -> int:
        profit, demand = self.weakest[node]
        return (profit << 64) // (demand or 1)

    def _lack(self, edge: int, node: int) -> int:
        capacity = self.instance.capacity[node]
        if capacity is None:
            return 0
        return max(0, self.load[node] + self.instance.demand_at(edge, node) - capacity)

    def _other_ends(self, edge: int, node: int) -> list[int]:
        return [v for v in self.instance.nodes_at(edge) if v != node]

    def _hope(self, edge: int, node: int) -> int:
        """The edge's profit, less an estimate of what it would push out at its other ends."""
        hope = self.instance.profit[edge]
        for other in self._other_ends(edge, node):
            profit, demand = self.weakest[other]
            hope -= self._lack(edge, other) * profit // (demand or 1)
        return hope

    def _hopefuls(self, node: int, most: int) -> list[int]:
        """The refused edges here that could fit their other ends, the most promising first."""

        def possible(e: int) -> bool:
            return all(self._lack(e, v) <= self.load[v] for v in self._other_ends(e, node))

        edges = filter(possible, self.refused[node])
        return heapq.nlargest(
            most, edges, key=lambda e: (self._hope(e, node), -self._lack(e, node))
        )

    def higher_capacities(self) -> Iterator[_Trial]:
        """A trial for each of a few half-full nodes: those whose best refused edge is best."""
        instance = self.instance
        limits = [
            (v, b)
            for v, b in enumerate(instance.capacity)
            if b and b != instance.least_load(v) and instance.naming.shows_load(instance, v)
        ]
        # More room at a job would only let it run twice.
        single = single_choice_nodes(instance)
        limits = [(v, b) for v, b in limits if v not in single] or limits
        full = [(v, b) for v, b in limits if 2 * self.load[v] >= b]
        best = []
        for v, capacity in heapq.nlargest(
            _MOST_WEIGHED, full, key=lambda entry: self._marginal_rate(entry[0])
        ):
            shut_out = (e for e in self._hopefuls(v, _OPEN_EDGES) if self._lack(e, v))
            best += [(v, e) for e in shut_out if self._lack(e, v) <= capacity][:1]
        for v, edge in heapq.nlargest(MOST_TRIED, best, key=lambda at: self._hope(at[1], at[0])):
            offer = max(self._lack(edge, v), (instance.capacity[v] or 0) // _OFFER)
            yield _Trial(v, offer, self._with_replacements(self._exchanges(v, edge)))

    def lower_least_loads(self) -> Iterator[_Trial]:
        """A trial for each of a few nodes whose least load forces their poorest edge on them.

        A node whose least load is its capacity, such as a job, is left out.
        """
        instance = self.instance
        held = (
            v
            for v, least in enumerate(instance.min_load)
            if 0 < least != instance.capacity[v]
            and self.load[v] - self.weakest[v][1] < least
            and instance.naming.shows_load(instance, v)
        )
        for v in heapq.nsmallest(MOST_TRIED, held, key=self._marginal_rate):
            least = instance.least_load(v)
            offer = max(least - self.load[v] + self.weakest[v][1], least // _OFFER)
            poorest = self._cheapest(v, 0)[: _OPEN_EDGES // 5]
            yield _Trial(v, -offer, self._with_replacements(poorest))

    def upgrade(self, trial: _Trial, optimal: bool) -> Upgrade | None:
        instance, node, now = self.instance, trial.node, self.chosen.intersection(trial.opened)
        after = self._solved_again(trial)
        # What a poor answer would gain anyway is no reason to change a limit.
        before = now if optimal else self._solved_again(trial._replace(offer=0))
        gain = total_profit(instance, after) - total_profit(instance, before)
        edges = [*(self.chosen - now), *after]
        limit = (instance.capacity[node] or 0) if trial.offer > 0 else instance.least_load(node)
        rise = node_loads(instance, edges)[node] - limit
        if gain <= 0 or rise * trial.offer <= 0:
            return None
        claim = "With the stated change and no other, the set meets every limit."
        check = checked(claim, check_feasible, _eased(instance, node, rise), edges)
        return Upgrade(node, rise, gain, sorted(after - now), sorted(now - after), check)

    def _exchanges(self, node: int, edge: int) -> list[int]:
        """Edges that could come in at the node, and those that they could push out."""
        share = _OPEN_EDGES // 5
        wanted = [edge, *self._hopefuls(node, share)]
        ends = [(e, v) for e in wanted for v in self._other_ends(e, node)]
        pushed = [*(self._cheapest(v, self._lack(e, v)) for e, v in ends), self._cheapest(node, 0)]
        return [*wanted, *islice(_in_turn(pushed), 2 * share)]

    def _with_replacements(self, edges: Iterable[int]) -> Sequence[int]:
        """Those edges, and refused ones for the room that they could free."""
        instance, opened = self.instance, set(edges)
        if instance.edge_count <= _OPEN_EDGES:
            return range(instance.edge_count)
        inside = set(instance.nodes_of(opened))

        def leads_out(e: int) -> bool:
            return not inside.issuperset(instance.nodes_at(e))

        freed = instance.nodes_of(sorted(self.chosen & opened))
        for e in _in_turn([sorted(self._hopefuls(v, _OPEN_EDGES), key=leads_out) for v in freed]):
            if len(opened) < _OPEN_EDGES:
                opened.add(e)
        return sorted(opened)

    def _cheapest(self, node: int, lack: int) -> list[int]:
        """The chosen edges here, first those that free at least `lack` for the least profit."""
        instance = self.instance
        return heapq.nsmallest(
            _OPEN_EDGES,
            self.taken[node],
            key=lambda e: (instance.demand_at(e, node) < lack, instance.profit[e]),
        )

    def _solved_again(self, trial: _Trial) -> set[int]:
        opened = trial.opened
        held = node_loads(self.instance, self.chosen.difference(opened))
        part = _part(_eased(self.instance, trial.node, trial.offer), opened, held)
        start = [i for i, e in enumerate(opened) if e in self.chosen]
        found = solve(part, start=start, gap=_NEAR_ENOUGH)
        self.interrupted |= found.interrupted
        return {opened[i] for i in found.edges}


def _in_turn(lists: Collection[Iterable[int]]) -> Iterable[int]:
    """The first of each list, then the second of each, and so on."""
    return (e for rank in zip_longest(*lists) for e in rank if e is not None)


def _eased(instance: Instance, node: int, rise: int) -> Instance:
    if rise < 0:
        least = list(instance.min_load)
        least[node] = max(0, least[node] + rise)
        return replace(instance, min_load=tuple(least))
    capacity = list(instance.capacity)
    capacity[node] = None if (b := capacity[node]) is None else b + rise
    return replace(instance, capacity=tuple(capacity))


def _part(instance: Instance, edges: Sequence[int], held: Sequence[int]) -> Instance:
    """These edges alone, with the loads `held` taken off the limits."""
    nodes, ends = instance.nodes_of(edges), [instance.incidences(e) for e in edges]
    index, required = {v: i for i, v in enumerate(nodes)}, set(instance.required)
    return Instance(
        labels=tuple(nodes),
        capacity=tuple(None if (b := instance.capacity[v]) is None else b - held[v] for v in nodes),
        source=(),
        target=(),
        demand=(),
        end_start=(0, *accumulate(map(len, ends))),
        end_node=tuple(index[v] for own in ends for v, _ in own),
        end_demand=tuple(demand for own in ends for _, demand in own),
        profit=tuple(instance.profit[e] for e in edges),
        min_load=tuple(max(0, instance.least_load(v) - held[v]) for v in nodes),
        required=tuple(i for i, e in enumerate(edges) if e in required),
    )
