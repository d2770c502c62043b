"""The configuration LP, solved by column generation with stabilised duals.

The duals of the restricted master problem swing widely and give poor columns. So a short
subgradient descent from the paper's LP first finds a good Lagrangian decomposition, or split, and
later columns are priced at a point between that and the master's duals. Floats only guide: the
`Configuration` is exactly feasible, and the limits of its split are proved in integers.
"""

import math
import time
from collections.abc import Sequence
from fractions import Fraction

from demandmatch.arguments.preconditions import accuracy, require_plain
from demandmatch.configuration.master import Master
from demandmatch.configuration.mixtures import Weights, agreed_chances, trimmed
from demandmatch.configuration.pricing import UNIT, Priced, Pricer
from demandmatch.model.certificates import Split
from demandmatch.model.errors import UndecidedError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number, shown, unscaled
from demandmatch.presentation.text import gap_text
from demandmatch.relaxation.lp import solve_lp
from demandmatch.rounding.components import tight_edges
from demandmatch.rounding.greedy import greedy
from demandmatch.witnesses.configuration import Configuration

_DESCENT_STEPS = 40
_KEPT_STEPS = 15
"""The descent's last steps, whose sets become columns. Earlier ones would only slow the master."""
_FIRST_STRIDE, _STRIDE_DECAY, _MOMENTUM = 0.05, 0.94, 0.6
_PULLS = (0.4, 0.2, 0.1, 0.05, 0.02)
"""How far from the best split toward the master's each round's columns are priced."""


def solve_configuration(instance: Instance, epsilon: Number = Fraction(1, 100)) -> Configuration:
    """A point with its mixtures, and a split whose total is within 1 + epsilon of its value.

    It applies to any graph. Raises `UndecidedError` if epsilon is finer than floats can guide to,
    which is about 1e-8, or than the knapsacks' limits can be proved to.

    >>> from demandmatch.problems.gaps import triangle_gap
    >>> solved = solve_configuration(triangle_gap(10))
    >>> solved.point, solved.mixtures[0], solved.bound
    ({0: 5, 1: 5, 2: 5}, {(0,): Fraction(1, 2), (2,): Fraction(1, 2)}, Fraction(3, 2))
    """
    require_plain(instance, "solve_configuration")
    generation = ColumnGeneration(instance, accuracy(epsilon))
    if not generation.run():
        reached = gap_text(Fraction(generation.bound, generation.value) - 1)
        raise UndecidedError(
            f"the configuration LP was solved to within {reached}, "
            f"which is short of epsilon {shown(epsilon)}. Use a larger one"
        )
    return generation.configuration()


class ColumnGeneration:
    """The best weights and the best proved split so far. `value` and `bound` are times `UNIT`."""

    def __init__(self, instance: Instance, epsilon: Exact, seconds: float | None = None) -> None:
        self._deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        self._instance, self._factor = instance, 1 + epsilon
        self._pricer = pricer = Pricer(instance)
        self._master = Master(pricer)
        relaxation = solve_lp(instance)
        taken = set(greedy(instance, tight_edges(instance, relaxation.point)))
        sets = {
            node: pricer.filled(node, [e for e in pricer.edges_at[node] if e in taken])
            for node in pricer.room
        }
        self._master.add(sets)
        self._weights: Weights = {node: {edges: UNIT} for node, edges in sets.items()}
        self.value = self._value_of(self._weights)
        # Shares in proportion to the LP's prices prove no more than the LP's value.
        self._best = pricer.price(pricer.parts_by_prices(relaxation.prices))
        self._master.add(self._best.sets)
        self._split: Split = next(pricer.certificates(self._best.parts))
        if not self._within(self.bound):
            self._descend()

    @property
    def bound(self) -> int:
        return sum(self._split.limits)

    def run(self, pivots: float = math.inf) -> bool:
        """Go on until the bound is within the factor of the value. False if it is not.

        It pauses after so many pivots. A round of pricing counts as one for every four edges.
        """
        distrust: Exact = 0
        while not self._within(self.bound) and self._seconds_left() > 0:
            solution = self._master.solve(self._seconds_left(), pivots)
            if solution is None:
                break
            if (value := self._value_of(solution.weights)) > self.value:
                self.value, self._weights = value, solution.weights
            if self._within(self._best.estimate + distrust):
                if self._certify():
                    break
                # Proofs are dear: try again only when this one's excess would be halved.
                distrust = Fraction(self.bound - self._best.estimate + distrust, 2)
            pivots -= solution.pivots + len(self._instance.contested_edges) // 4
            if pivots <= 0:
                return self._certify(briefly=True)
            if not self._add_columns(solution.parts):
                if not self._pricer.try_harder():
                    break
                self._best = self._pricer.price(self._best.parts)
                self._master.add(self._best.sets)
        return self._within(self.bound) or self._certify()

    def configuration(self) -> Configuration:
        instance, edges_at = self._instance, self._pricer.edges_at
        chances = agreed_chances(instance, self._weights)
        point = {e: unscaled(instance.demand[e] * c, UNIT) for e, c in chances.items() if c}
        mixtures = {
            node: trimmed(self._weights.get(node, {tuple(edges_at[node]): UNIT}), chances)
            for node in instance.nodes_of(point)
        }
        return Configuration(point, mixtures, self._split)

    def _within(self, bound: Exact) -> bool:
        return self.value * self._factor >= bound

    def _seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def _value_of(self, weights: Weights) -> int:
        instance = self._instance
        earned = sum(instance.profit[e] * c for e, c in agreed_chances(instance, weights).items())
        return earned + UNIT * sum(instance.profit[e] for e in instance.free_edges)

    def _price(self, parts: Sequence[float]) -> Priced:
        priced = self._pricer.price(parts)
        if priced.estimate < self._best.estimate:
            self._best = priced
        return priced

    def _descend(self) -> None:
        """Move each edge's profit away from the end that takes it alone."""
        priced, stride = self._best, _FIRST_STRIDE
        drift = [0.0] * len(priced.parts)
        for left in reversed(range(min(_DESCENT_STEPS, len(drift)))):
            if not self._seconds_left():
                return
            slopes = zip(drift, self._pricer.disagreement(priced), strict=True)
            drift = [_MOMENTUM * old + (1 - _MOMENTUM) * new for old, new in slopes]
            moved = (part - stride * d for part, d in zip(priced.parts, drift, strict=True))
            priced = self._price([min(1.0, max(0.0, part)) for part in moved])
            stride *= _STRIDE_DECAY
            if left < _KEPT_STEPS:
                self._master.add(priced.sets)

    def _add_columns(self, duals: Sequence[float]) -> bool:
        """False if even the master's own split yields no new set: it is then the best split."""
        pairs = list(zip(self._best.parts, duals, strict=True))
        blends = ([near + pull * (far - near) for near, far in pairs] for pull in _PULLS)
        added = [self._master.add(self._price(parts).sets) for parts in blends]
        return any(added) or self._master.add(self._price(duals).sets)

    def _certify(self, *, briefly: bool = False) -> bool:
        for split in self._pricer.certificates(self._best.parts):
            if sum(split.limits) < self.bound:
                self._split = split
            if briefly or self._within(self.bound) or not self._seconds_left():
                break
        return self._within(self.bound)
