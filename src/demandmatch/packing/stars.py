"""Solving a *star*: edges that all meet one node, the hub, and can overload no other node.

Such a component is a 0/1 knapsack with the edges as its items. This module recognises one, divides
its numbers by their gcds, solves it with the portfolio of `portfolio.py`, and restates the proof of
the bound as a certificate about the instance.

The certificate is a `Split`, a Lagrangian decomposition whose check solves the hub's knapsack
again, wherever that is about as quick to check. Otherwise it is `Cases`, which replays the
reduced-cost fixing and the branching on the number of items.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import gcd

from demandmatch.model.certificates import (
    GOAL_ROW,
    Blend,
    Cases,
    Fix,
    Pack,
    Row,
    Split,
    Step,
    capacity_row,
)
from demandmatch.model.instance import Instance
from demandmatch.model.solving import Proposal
from demandmatch.packing.cardinality import search_with_multiplier
from demandmatch.packing.core import Knapsack, SearchLimits, never
from demandmatch.packing.hubs import Hub, HubBound
from demandmatch.packing.portfolio import KnapsackPortfolio
from demandmatch.packing.solver import HUB_ITEMS, KnapsackSolver
from demandmatch.packing.subproblems import FIRST_BRANCH_ROW, BoundProof

SPLIT_STEPS = 100_000
"""A `Split` is preferred if its check takes at most so many steps, or thrice those of `Cases`."""
FIXING_GAIN = 20
"""Fixing items divides the steps by about this much at most."""


def solve_star(
    instance: Instance,
    edges: Sequence[int],
    max_steps: int | None = None,
    should_stop: Callable[[], bool] = never,
) -> Proposal | None:
    """Return the best solution found and a proved bound, or None if the edges are no star.

    The edges must be among `instance.candidates`. The solution's profit equals the bound unless the
    knapsack is too hard for `max_steps`; see `KnapsackSolver`.

    >>> from demandmatch.arguments.building import from_edges
    >>> rows = [("bag", "tent", 5, 7), ("bag", "stove", 4, 5), ("bag", "rope", 3, 4)]
    >>> found = solve_star(from_edges(rows, dict(bag=8, tent=5, stove=4, rope=3)), range(3))
    >>> found.edges, found.bound
    ((0, 2), 11)
    """
    if (star := _Star.of(instance, edges)) is None:
        return None
    solver = KnapsackSolver(len(edges), max_steps, should_stop)
    chosen, proof = _solve(star.knapsack, solver, [len(instance.nodes_at(e)) > 1 for e in edges])
    certificate = star.as_cases(proof) if isinstance(proof, BoundProof) else star.as_split(proof)
    best = tuple(sorted(edges[i] for i in chosen))
    return Proposal(best, certificate, proof.bound * star.value_unit)


def _solve(
    knapsack: Knapsack, solver: KnapsackSolver, adjustable: Sequence[bool]
) -> tuple[Sequence[int], HubBound | BoundProof]:
    """Return the best packing found, and its bound in the form for a `Split` or for `Cases`."""
    start: Sequence[int] = ()
    if len(knapsack.weights) <= HUB_ITEMS:
        found = solver.routine(knapsack, 0)
        if found.value == found.bound:
            return found.chosen, HubBound(knapsack.values, found.bound)
        start = found.chosen
    portfolio = KnapsackPortfolio(knapsack, solver.budget, start)
    portfolio.find()
    portfolio.close(solver.proof_steps)
    best, proof = portfolio.best, portfolio.root.proof
    hub = Hub(*knapsack, best.value, adjustable)
    steps = max(0, solver.proof_steps - proof.work) // 2
    simpler = solver.simplified(HubBound(knapsack.values, proof.bound), hub, steps)
    if simpler.bound < proof.bound:
        return best.chosen, simpler
    return best.chosen, _as_split_bound(knapsack, portfolio, solver) or proof


def _as_split_bound(
    knapsack: Knapsack, portfolio: KnapsackPortfolio, solver: KnapsackSolver
) -> HubBound | None:
    """Return the portfolio's bound as one search of all items, if that is about as quick
    to check."""
    subproblem, proof, multiplier = portfolio.root, portfolio.root.proof, 0
    if len(proof.steps) == 1:
        return HubBound(knapsack.values, proof.bound)
    # A split's multiplier can replace a branch only if the branch's first child is infeasible.
    if proof is not subproblem.own and subproblem.children[0].own.bound < 0:
        subproblem = subproblem.children[1]
        multiplier = subproblem.multipliers[-1]
    elif not subproblem.fix_items(proof.bound) and len(subproblem.items) > HUB_ITEMS // 10:
        return None
    gain = min(FIXING_GAIN, len(knapsack.weights) // max(1, len(subproblem.items)))
    steps = min(max(SPLIT_STEPS, 3 * proof.work), max(SPLIT_STEPS, solver.proof_steps))
    if gain * proof.work > steps:
        return None
    limits = SearchLimits(steps, proof.bound, solver.budget.should_stop)
    bound = search_with_multiplier(knapsack, multiplier, limits, solver.budget.search).bound
    return HubBound(knapsack.values, proof.bound, multiplier) if bound <= proof.bound else None


class _Star:
    """The hub's knapsack, with its weights and its values each divided by their common factor."""

    def __init__(self, instance: Instance, edges: Sequence[int], hub: int, capacity: int) -> None:
        self._instance, self._edges, self._hub = instance, edges, hub
        weights = [instance.demand_at(e, hub) for e in edges]
        values = [instance.profit[e] for e in edges]
        self.weight_unit, self.value_unit = gcd(*weights) or 1, gcd(*values) or 1
        self.knapsack = Knapsack(
            [weight // self.weight_unit for weight in weights],
            [value // self.value_unit for value in values],
            capacity // self.weight_unit,
        )

    @classmethod
    def of(cls, instance: Instance, edges: Sequence[int]) -> "_Star | None":
        """Return the star of these edges, or None if they are not one plain knapsack."""
        if not edges:
            return None
        load: defaultdict[int, int] = defaultdict(int)
        for e in edges:
            for node, demand in instance.incidences(e):
                load[node] += demand
        if instance.min_load and any(instance.min_load[node] for node in load):
            return None
        if any(node in load for e in instance.required for node in instance.nodes_at(e)):
            return None
        tight = [
            (v, b) for v, x in load.items() if (b := instance.capacity[v]) is not None and x > b
        ]
        if len(tight) != 1 or not all(tight[0][0] in instance.nodes_at(e) for e in edges):
            return None
        return cls(instance, edges, *tight[0])

    def as_split(self, proved: HubBound) -> Split:
        """Return the split that gives the hub these values, and one other end what they leave."""
        instance, hub, unit = self._instance, self._hub, self.value_unit
        limit = dict.fromkeys(instance.nodes_of(self._edges), 0)
        limit[hub] = proved.bound * unit
        shares = []
        for e, value in zip(self._edges, proved.values, strict=True):
            nodes, rest = instance.nodes_at(e), instance.profit[e] - value * unit
            other = nodes[0] if nodes[-1] == hub else nodes[-1]
            shares += [value * unit if v == hub else rest * (v == other) for v in nodes[:-1]]
            if rest > 0:
                limit[other] += rest
                limit[hub] -= rest
        multiplier = proved.multiplier * unit
        multipliers = tuple(multiplier * (node == hub) for node in limit) if multiplier else ()
        return Split(1, tuple(shares), tuple(limit.values()), multipliers)

    def as_cases(self, proof: BoundProof) -> Cases:
        """Return the proof in the instance's numbering, after cuts that divide out the gcds."""
        edges, knapsack, ranks = tuple(self._edges), self.knapsack, self._instance.ranks
        rows, next_row = [GOAL_ROW, capacity_row(ranks[self._hub])], capacity_row(len(ranks))
        divided = (
            (self.value_unit, [-value for value in knapsack.values], -proof.bound - 1),
            (self.weight_unit, knapsack.weights, knapsack.capacity),
        )
        cuts: list[Step] = []
        for place, (unit, coefficients, bound) in enumerate(divided):
            if unit > 1:
                cuts.append(Row(edges, tuple(coefficients), bound))
                cuts.append(Blend((rows[place], next_row), (1, unit)))
                rows[place], next_row = next_row, next_row + 1

        def on_new_rows(own: Blend) -> Blend:
            shift = next_row - FIRST_BRANCH_ROW
            numbers = (rows[r] if r < FIRST_BRANCH_ROW else r + shift for r in own.rows)
            return Blend(tuple(numbers), own.multipliers)

        def renumbered(step: Row | Blend | Fix | Pack) -> Step:
            if isinstance(step, Row):
                return Row(tuple(edges[i] for i in step.edges), step.coefficients, step.limit)
            if isinstance(step, Fix):
                return Fix(on_new_rows(step.blend), tuple(edges[i] for i in step.edges))
            if isinstance(step, Pack):
                return Pack(on_new_rows(step.weights), on_new_rows(step.values))
            return on_new_rows(step)

        return Cases(proof.bound * self.value_unit, (*cuts, *map(renumbered, proof.steps)))
