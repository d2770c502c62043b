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
from demandmatch.packing.attack import Attack
from demandmatch.packing.cases import FIRST_RULE, Closing
from demandmatch.packing.core import Effort, Knapsack, never
from demandmatch.packing.hubs import Hub, Proof
from demandmatch.packing.packer import HUB_ITEMS, Packer
from demandmatch.packing.tolls import with_toll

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
    """The best of these candidates within reach, and a bound on them; None if they are no knapsack.

    The two meet unless the knapsack is too hard for `max_steps`; see `Packer`. The certificate is
    a `Split` wherever that proves as much about as quickly, and is otherwise of `Cases`.

    >>> from demandmatch.arguments.building import from_edges
    >>> rows = [("bag", "tent", 5, 7), ("bag", "stove", 4, 5), ("bag", "rope", 3, 4)]
    >>> found = solve_star(from_edges(rows, dict(bag=8, tent=5, stove=4, rope=3)), range(3))
    >>> found.edges, found.bound
    ((0, 2), 11)
    """
    if (star := _Star.of(instance, edges)) is None:
        return None
    chosen, proof = _solve(star.knapsack, Packer(len(edges), max_steps, should_stop))
    certificate = star.cases(proof) if isinstance(proof, Closing) else star.split(proof)
    best = tuple(sorted(edges[i] for i in chosen))
    return Proposal(best, certificate, proof.limit * star.value_unit)


def _solve(knapsack: Knapsack, packer: Packer) -> tuple[Sequence[int], Proof | Closing]:
    start: Sequence[int] = ()
    if len(knapsack.weights) <= HUB_ITEMS:
        found = packer.routine(knapsack, 0)
        if found.value == found.limit:
            return found.chosen, Proof(knapsack.values, found.limit)
        start = found.chosen
    attack = Attack(knapsack, packer.allowance, start)
    attack.find()
    attack.close(packer.proof_steps)
    best, closing = attack.best, attack.root.closing
    hub = Hub(*knapsack, best.value, [True] * len(knapsack.weights))
    steps = max(0, packer.proof_steps - closing.work) // 2
    simpler = packer.simplified(Proof(knapsack.values, closing.limit), hub, steps)
    if simpler.limit < closing.limit:
        return best.chosen, simpler
    return best.chosen, _without_cases(knapsack, attack, packer) or closing


def _without_cases(knapsack: Knapsack, attack: Attack, packer: Packer) -> Proof | None:
    """The same limit by one search of all the items, if that is nearly as quick to check."""
    case, closing, toll = attack.root, attack.root.closing, 0
    if len(closing.steps) == 1:
        return Proof(knapsack.values, closing.limit)
    # A split's toll can stand for a rule only if the rule's other side is empty.
    if closing is not case.own and case.sides[0].own.limit < 0:
        case = case.sides[1]
        toll = case.tolls[-1]
    elif not case.narrow(closing.limit) and len(case.items) > HUB_ITEMS // 10:
        return None
    gain = min(FIXING_GAIN, len(knapsack.weights) // max(1, len(case.items)))
    steps = min(max(SPLIT_STEPS, 3 * closing.work), max(SPLIT_STEPS, packer.proof_steps))
    if gain * closing.work > steps:
        return None
    effort = Effort(steps, closing.limit, packer.allowance.should_stop)
    limit = with_toll(knapsack, toll, effort, packer.allowance.search).limit
    return Proof(knapsack.values, closing.limit, toll) if limit <= closing.limit else None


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

    def split(self, proof: Proof) -> Split:
        """The hub gets the proof's values, and each other end whatever those leave."""
        instance, hub, unit = self._instance, self._hub, self.value_unit
        limit = dict.fromkeys(instance.nodes_of(self._edges), 0)
        limit[hub] = proof.limit * unit
        shares = []
        for e, value in zip(self._edges, proof.values, strict=True):
            rest = instance.profit[e] - value * unit
            shares.append(value * unit if instance.source[e] == hub else rest)
            if rest > 0:
                limit[instance.other_end(e, hub)] += rest
                limit[hub] -= rest
        tolls = tuple(proof.toll * unit * (node == hub) for node in limit) if proof.toll else ()
        return Split(1, tuple(shares), tuple(limit.values()), tolls)

    def cases(self, closing: Closing) -> Cases:
        """The steps in the instance's numbering, after cuts that divide out the common factors."""
        edges, knapsack, ranks = tuple(self._edges), self.knapsack, self._instance.ranks
        rows, next_row = [GOAL_ROW, capacity_row(ranks[self._hub])], capacity_row(len(ranks))
        divided = (
            (self.value_unit, [-value for value in knapsack.values], -closing.limit - 1),
            (self.weight_unit, knapsack.weights, knapsack.capacity),
        )
        cuts: list[Step] = []
        for place, (unit, coefficients, limit) in enumerate(divided):
            if unit > 1:
                cuts.append(Row(edges, tuple(coefficients), limit))
                cuts.append(Blend((rows[place], next_row), (1, unit)))
                rows[place], next_row = next_row, next_row + 1

        def blend(own: Blend) -> Blend:
            numbers = (rows[r] if r < FIRST_RULE else r - FIRST_RULE + next_row for r in own.rows)
            return Blend(tuple(numbers), own.multipliers)

        def lifted(step: Row | Blend | Fix | Pack) -> Step:
            if isinstance(step, Row):
                return Row(tuple(edges[i] for i in step.edges), step.coefficients, step.limit)
            if isinstance(step, Fix):
                return Fix(blend(step.blend), tuple(edges[i] for i in step.edges))
            if isinstance(step, Pack):
                return Pack(blend(step.weights), blend(step.values))
            return blend(step)

        return Cases(closing.limit * self.value_unit, (*cuts, *map(lifted, closing.steps)))
