"""Edges that form one knapsack: only one node, which they all meet, can be overloaded."""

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
"""A split is preferred to cases if its check takes no more steps, or no more than thrice theirs."""
FIXING_GAIN = 20
"""Fixing items divides the steps by about this much at most."""


def solve_star(
    instance: Instance,
    edges: Sequence[int],
    max_steps: int | None = None,
    should_stop: Callable[[], bool] = never,
) -> Proposal | None:
    """Return the best solution found on these edges with a proved bound, or None if they are not
    one knapsack.

    The two meet unless the knapsack is too hard for `max_steps`; see `KnapsackSolver`. The
    certificate is a `Split` wherever that proves as much about as quickly, and otherwise `Cases`.

    >>> from demandmatch.arguments.building import from_edges
    >>> rows = [("bag", "tent", 5, 7), ("bag", "stove", 4, 5), ("bag", "rope", 3, 4)]
    >>> found = solve_star(from_edges(rows, dict(bag=8, tent=5, stove=4, rope=3)), range(3))
    >>> found.edges, found.bound
    ((0, 2), 11)
    """
    if (star := _Star.of(instance, edges)) is None:
        return None
    chosen, hub_bound = _solve(star.knapsack, KnapsackSolver(len(edges), max_steps, should_stop))
    certificate = (
        star.as_cases(hub_bound) if isinstance(hub_bound, BoundProof) else star.as_split(hub_bound)
    )
    best = tuple(sorted(edges[i] for i in chosen))
    return Proposal(best, certificate, hub_bound.bound * star.value_unit)


def _solve(
    knapsack: Knapsack, solver: KnapsackSolver
) -> tuple[Sequence[int], HubBound | BoundProof]:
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
    hub = Hub(*knapsack, best.value, [True] * len(knapsack.weights))
    steps = max(0, solver.proof_steps - proof.work) // 2
    simpler = solver.simplified(HubBound(knapsack.values, proof.bound), hub, steps)
    if simpler.bound < proof.bound:
        return best.chosen, simpler
    return best.chosen, _as_split_bound(knapsack, portfolio, solver) or proof


def _as_split_bound(
    knapsack: Knapsack, portfolio: KnapsackPortfolio, solver: KnapsackSolver
) -> HubBound | None:
    """The same limit by one search of all the items, if that is nearly as quick to check."""
    subproblem, proof, multiplier = portfolio.root, portfolio.root.proof, 0
    if len(proof.steps) == 1:
        return HubBound(knapsack.values, proof.bound)
    # A split's toll can stand for a rule only if the rule's other side is empty.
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
        if not edges:
            return None
        source, target, far = instance.source, instance.target, instance.demand_at_target
        shared = [
            node
            for node in instance.ends(edges[0])
            if all(source[e] == node or target[e] == node for e in edges)
        ]
        if not shared:
            return None
        load: defaultdict[int, int] = defaultdict(int)
        for e in edges:
            load[source[e]] += instance.demand[e]
            load[target[e]] += far[e]
        if instance.min_load and any(instance.min_load[node] for node in load):
            return None
        if any(source[e] in load or target[e] in load for e in instance.required):
            return None
        tight = [
            (v, b) for v, x in load.items() if (b := instance.capacity[v]) is not None and x > b
        ]
        return (
            cls(instance, edges, *tight[0]) if len(tight) == 1 and tight[0][0] in shared else None
        )

    def as_split(self, hub_bound: HubBound) -> Split:
        """The hub gets the proof's values, and each other end whatever those leave."""
        instance, hub, unit = self._instance, self._hub, self.value_unit
        node_limit = dict.fromkeys(instance.nodes_of(self._edges), 0)
        node_limit[hub] = hub_bound.bound * unit
        shares = []
        for e, value in zip(self._edges, hub_bound.values, strict=True):
            rest = instance.profit[e] - value * unit
            shares.append(value * unit if instance.source[e] == hub else rest)
            if rest > 0:
                node_limit[instance.other_end(e, hub)] += rest
                node_limit[hub] -= rest
        multipliers = (
            tuple(hub_bound.multiplier * unit * (node == hub) for node in node_limit)
            if hub_bound.multiplier
            else ()
        )
        return Split(1, tuple(shares), tuple(node_limit.values()), multipliers)

    def as_cases(self, proof: BoundProof) -> Cases:
        """The steps in the instance's numbering, after cuts that divide out the common factors."""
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

        def blend(own: Blend) -> Blend:
            numbers = (
                rows[r] if r < FIRST_BRANCH_ROW else r - FIRST_BRANCH_ROW + next_row
                for r in own.rows
            )
            return Blend(tuple(numbers), own.multipliers)

        def renumbered(step: Row | Blend | Fix | Pack) -> Step:
            if isinstance(step, Row):
                return Row(tuple(edges[i] for i in step.edges), step.coefficients, step.limit)
            if isinstance(step, Fix):
                return Fix(blend(step.blend), tuple(edges[i] for i in step.edges))
            if isinstance(step, Pack):
                return Pack(blend(step.weights), blend(step.values))
            return blend(step)

        return Cases(proof.bound * self.value_unit, (*cuts, *map(renumbered, proof.steps)))
