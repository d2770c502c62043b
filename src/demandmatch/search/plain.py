"""Bounding a case of the branch and bound in plain integers, with no compiler and no rounding.

The split is improved by subgradient steps: where one end's best packing holds an edge and the
other's does not, profit moves to the end that does not. Each step is in proportion to the bound's
excess over the best set, so the method is as sharp on near ties of huge numbers as on small ones.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

from demandmatch.checkers.feasibility import loads, total_profit
from demandmatch.model.certificates import Split
from demandmatch.model.instance import Instance
from demandmatch.search.branching import Case, Estimate, on_grid
from demandmatch.search.budget import Budget
from demandmatch.search.forests import solve_forest
from demandmatch.search.parts import decompose, filled
from demandmatch.trees.core import Packing
from demandmatch.trees.knapsack import pack

Shares: TypeAlias = Sequence[int] | None
"""Each edge's share at its source, over `_DENOMINATOR`; None before the first case."""

_DENOMINATOR = 1 << 12
_KNAPSACK_STEPS = 4000
_FIRST_PATIENCE, _PATIENCE = 40, 5
"""How many steps may pass without a tenth of the excess going, in the first case and in others."""


class _Relaxed:
    """A case with each node on its own: the best packing of its shares."""

    def __init__(self, instance: Instance, case: Case) -> None:
        self._instance, self._case = instance, case
        load = loads(instance, case.undecided)
        self.at: dict[int, list[int]] = {v: [] for v in instance.nodes_of(case.undecided)}
        for e in case.undecided:
            for node in instance.ends(e):
                self.at[node].append(e)
        self._weights = {v: [instance.demand[e] for e in edges] for v, edges in self.at.items()}
        self.room = {
            v: load[v] if (b := case.room[v]) is None else min(b, load[v]) for v in self.at
        }
        self.binding = {v for v in self.at if self.room[v] < load[v]}
        self.tightness = {v: (self.room[v] << 64) // load[v] for v in self.at}
        self.packings: dict[int, Packing] = {}
        self.holds: dict[int, set[int]] = {}

    def repack(self, nodes: Sequence[int], shares: Sequence[int], budget: Budget) -> int:
        """The bound, once these nodes have seen the shares."""
        source, profit = self._instance.source, self._instance.profit
        for v in nodes:
            edges = self.at[v]
            values = [
                shares[e] if source[e] == v else profit[e] * _DENOMINATOR - shares[e] for e in edges
            ]
            self.packings[v] = found = pack(self._weights[v], values, self.room[v], _KNAPSACK_STEPS)
            self.holds[v] = {edges[i] for i in found.chosen} if v in self.binding else set(edges)
            budget.charge(15_000 + 2500 * len(edges) + 700 * found.steps)
        return sum(found.limit for found in self.packings.values())

    def split(self, shares: Sequence[int]) -> Split:
        found = [self.packings[v] for v in self.at]
        tolls = tuple(packing.toll for packing in found)
        return Split(
            _DENOMINATOR,
            tuple(shares[e] for e in self._case.undecided),
            tuple(packing.limit for packing in found),
            tolls if any(tolls) else (),
        )


class PlainBounder:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def __call__(self, case: Case, memory: Shares, enough: int, budget: Budget) -> Estimate[Shares]:
        instance = self._instance
        budget.charge(60_000 + 6000 * len(case.undecided))
        if not decompose(instance, case.undecided, case.room).cyclic:
            return self._forest(case, memory, budget)
        relaxed = _Relaxed(instance, case)
        patience = _PATIENCE if memory else _FIRST_PATIENCE
        shares = self._first_shares(case, relaxed, memory, budget)
        return self._descend(case, relaxed, shares, enough, patience, budget)

    def _forest(self, case: Case, memory: Shares, budget: Budget) -> Estimate[Shares]:
        instance, edges = self._instance, case.undecided
        chosen, split, bound = solve_forest(replace(instance, capacity=tuple(case.room)), edges)
        budget.charge(100_000 + 20_000 * len(edges))
        heaviest = max(edges, key=instance.demand.__getitem__, default=-1)
        return Estimate(bound, lambda: split, 20 * len(edges), heaviest, chosen, memory)

    def _first_shares(
        self, case: Case, relaxed: _Relaxed, memory: Shares, budget: Budget
    ) -> list[int]:
        """The parent's shares, or each profit whole to its tighter end where that is better."""
        instance = self._instance
        inherited = list(memory or (p * _DENOMINATOR // 2 for p in instance.profit))
        lopsided = list(inherited)
        for e in case.undecided:
            u, v = instance.ends(e)
            to_source = (relaxed.tightness[u], u) < (relaxed.tightness[v], v)
            lopsided[e] = instance.profit[e] * _DENOMINATOR * to_source
            if not {u, v} <= relaxed.binding:
                inherited[e] = lopsided[e]
        if len(relaxed.binding) > 4:
            return inherited
        nodes = list(relaxed.at)
        return min(inherited, lopsided, key=lambda shares: relaxed.repack(nodes, shares, budget))

    def _descend(
        self,
        case: Case,
        relaxed: _Relaxed,
        shares: list[int],
        enough: int,
        patience: int,
        budget: Budget,
    ) -> Estimate[Shares]:
        instance, edges = self._instance, case.undecided
        source, target, profit = instance.source, instance.target, instance.profit
        profits = [profit[e] for e in edges]
        shared = [e for e in edges if source[e] in relaxed.binding and target[e] in relaxed.binding]
        liking = dict.fromkeys(edges, 0.5)
        pull = dict.fromkeys(shared, 0.0)
        guess: Sequence[int] = ()
        worth = idle = steps = 0
        lowest = milestone = None
        moved = list(relaxed.at)
        while True:
            total = relaxed.repack(moved, shares, budget)
            holds = relaxed.holds
            for e in edges:
                liking[e] += ((e in holds[source[e]]) + (e in holds[target[e]]) - 2 * liking[e]) / 8
            agreed = [e for e in edges if e in holds[source[e]] and e in holds[target[e]]]
            found = filled(instance, case.room, agreed, sorted(edges, key=lambda e: -liking[e]))
            budget.charge(2500 * len(edges))
            if (value := total_profit(instance, found)) > worth:
                guess, worth, enough = found, value, max(enough, value)
            if lowest is None or total < lowest:
                lowest, split, memory = total, relaxed.split(shares), tuple(shares)
                steps = sum(packing.steps for packing in relaxed.packings.values())
            bound = on_grid(lowest, _DENOMINATOR, profits)
            excess = lowest - enough * _DENOMINATOR
            idle += 1
            if milestone is None or 10 * excess <= 9 * milestone:
                milestone, idle = excess, 0
            if bound <= enough or idle >= patience or not budget.left:
                break
            for e in shared:
                pull[e] = 0.6 * pull[e] + (e in holds[source[e]]) - (e in holds[target[e]])
            norm = sum(amount * amount for amount in pull.values())
            if norm < 0.01:
                break
            stride = 1.0 - 0.8 * idle / patience
            moved = self._step(shares, pull, excess, stride / max(norm, 1.0))
        edge = max(shared, key=lambda e: int(1 + 1000 * liking[e] * (1 - liking[e])) * profit[e])
        return Estimate(bound, lambda: split, steps, edge, guess, memory)

    def _step(
        self, shares: list[int], pull: dict[int, float], excess: int, rate: float
    ) -> list[int]:
        """Move the shares against their pull, and return the nodes that this touches."""
        instance = self._instance
        moving = [e for e, amount in pull.items() if abs(amount) > 0.05]
        for e in moving:
            change = excess * round(pull[e] * rate * 2**20) >> 20
            shares[e] = min(instance.profit[e] * _DENOMINATOR, max(0, shares[e] - change))
        return instance.nodes_of(moving)
