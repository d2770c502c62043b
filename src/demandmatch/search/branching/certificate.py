"""The tree of cases, and the certificate that it is written out as."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from demandmatch.model.certificates import GOAL_ROW, Blend, Cases, Fix, Pack, Row, Step
from demandmatch.search.branching.program import DualProof
from demandmatch.search.branching.rows import (
    Aggregation,
    ByAggregation,
    ByKnapsack,
    ByRounding,
    Inequality,
    LpRow,
    ProfitScale,
)
from demandmatch.search.network import Ints


class CardinalityBranch(NamedTuple):
    """A decision on a line of ones: its sum is above `most`, or it is not."""

    row: LpRow
    edges: Ints
    most: int


@dataclass(slots=True)
class Subproblem:
    """`proof` proves `bound` once the first `fixings_used` fixings are made.

    The bound is None if the case has no set that the fixings on the way to it allow.
    """

    proof: DualProof
    bound: int | None
    fixings_used: int = 0
    fixings: list[tuple[DualProof, Ints]] = field(default_factory=list)
    branch: int | CardinalityBranch | None = None
    children: tuple["Subproblem", ...] = ()
    """The case that takes the edge or has the higher count comes first."""

    def set_bound(self, proof: DualProof, bound: int | None) -> None:
        """Take an argument that rests on the fixings so far."""
        self.proof, self.bound, self.fixings_used = proof, bound, len(self.fixings)


class GlobalFixing(NamedTuple):
    """Edges that were decided for the whole piece."""

    proof: DualProof
    edges: Ints
    serial: int


def write_certificate(
    first_free_row: int,
    fixings: Sequence[GlobalFixing],
    root: Subproblem | Inequality,
    bound: int | None,
) -> Cases:
    """The proof of `bound`, with no fact and no case that it does not need.

    A fact as the root is one that contradicts the goal.
    """
    order = [] if isinstance(root, Inequality) else list(_preorder(root, bound))
    proofs = [fixing.proof for fixing in fixings]
    for subproblem, is_leaf, _ in order:
        made = subproblem.fixings[: subproblem.fixings_used] if is_leaf else subproblem.fixings
        proofs += [proof for proof, _ in made] + [subproblem.proof] * is_leaf
    writer = _Writer(first_free_row, bound)
    inequalities = _needed(proofs, [root] if isinstance(root, Inequality) else [])
    trunk: list[Inequality | GlobalFixing] = [*inequalities, *fixings]
    for entry in sorted(trunk, key=lambda entry: entry.serial):
        if isinstance(entry, Inequality):
            writer.establish(entry)
        else:
            writer.fix(entry.proof, entry.edges, {})
    if isinstance(root, Inequality):
        writer.steps.append(Blend([GOAL_ROW, writer.number[root]], [1, 1]))
    for subproblem, is_leaf, path in order:
        writer.add_subproblem(subproblem, is_leaf, path)
    return Cases(bound, tuple(writer.steps))


_Path = tuple[tuple[LpRow, bool], ...]
"""The counts decided on the way to a case, and whether each set a ceiling."""


def _preorder(root: Subproblem, bound: int | None) -> Iterator[tuple[Subproblem, bool, _Path]]:
    pending: list[tuple[Subproblem, _Path]] = [(root, ())]
    while pending:
        subproblem, path = pending.pop()
        enough = subproblem.bound is None or (bound is not None and subproblem.bound <= bound)
        yield subproblem, enough, path
        if not enough:
            higher, lower = subproblem.children
            if isinstance(subproblem.branch, CardinalityBranch):
                row = subproblem.branch.row
                pending += [(lower, (*path, (row, True))), (higher, (*path, (row, False)))]
            else:
                pending += [(lower, path), (higher, path)]


def _needed(proofs: Sequence[DualProof], inequalities: list[Inequality]) -> set[Inequality]:
    sides: dict[int, tuple[Sequence[LpRow], set[int]]] = {}
    for proof in proofs:
        _, seen = sides.setdefault(id(proof.rows), (proof.rows, set()))
        seen.update((2 * proof.indices + (proof.multipliers > 0)).tolist())
    inequalities += {proof.goal for proof in proofs if proof.weight}
    for rows, seen in sides.values():
        inequalities += filter(
            None, (rows[k // 2].at_most if k % 2 else rows[k // 2].at_least for k in seen)
        )
    needed: set[Inequality] = set()
    while inequalities:
        if (inequality := inequalities.pop()) not in needed:
            needed.add(inequality)
            inequalities += inequality.premises()
    return needed


def _as_step(inequality: Inequality, limit: int) -> Row:
    return Row(inequality.edges.tolist(), inequality.coefficients.tolist(), limit)


class _Writer:
    def __init__(self, first_free_row: int, bound: int | None) -> None:
        self.steps: list[Step] = []
        self.number: dict[Inequality, int] = {}
        self._free, self._bound = first_free_row, bound

    def _aggregated(self, aggregation: Aggregation, *more: tuple[int, int]) -> Blend:
        pairs = [
            *((self.number[inequality], multiplier) for inequality, multiplier in aggregation),
            *more,
        ]
        return Blend([r for r, _ in pairs], [multiplier for _, multiplier in pairs])

    def establish(self, inequality: Inequality) -> None:
        """While the first case of its `Row` lasts, the fact's number stands for its opposite."""
        derivation, own = inequality.derivation, self._free
        if isinstance(derivation, int):
            self.number[inequality] = derivation
            return
        if isinstance(derivation, ProfitScale):
            self.steps += self._goal(inequality, derivation)
        else:
            self.steps.append(_as_step(inequality, inequality.limit))
        if isinstance(derivation, ByAggregation):
            self.steps.append(self._aggregated(derivation.aggregation, (own, derivation.scale)))
        elif isinstance(derivation, ByKnapsack):
            groups = [self.number[group] for group in derivation.groups]
            self.steps.append(
                Pack(self._aggregated(derivation.aggregation), Blend([own], [1]), groups)
            )
        elif isinstance(derivation, ByRounding):
            self.steps += [
                _as_step(derivation.disjunction, derivation.disjunction.limit),
                self._aggregated(
                    derivation.aggregation, (own, derivation.scale), (own + 1, derivation.above)
                ),
                Blend([own, own + 1], [derivation.scale, derivation.below]),
            ]
        self.number[inequality], self._free = own, own + 1

    def _goal(self, inequality: Inequality, goal: ProfitScale) -> list[Step]:
        assert self._bound is not None
        own, unit, (count, scaled_profit) = (
            self._free,
            goal.unit,
            goal.least_scaled_above(self._bound),
        )
        if goal.base == goal.step:
            return [_as_step(inequality, -scaled_profit), Blend([GOAL_ROW, own], [1, unit])]
        return [
            _as_step(inequality, -scaled_profit),
            Row(inequality.edges.tolist(), [1] * len(inequality.edges), count),
            Blend([own, own + 1], [1, goal.step]),
            Blend([GOAL_ROW, own, own + 1], [1, unit, unit * (goal.base - goal.step)]),
        ]

    def _blend(self, proof: DualProof, decided: dict[tuple[LpRow, bool], int]) -> Blend:
        rows, number = proof.rows, self.number
        indices = [number[proof.goal]] if proof.weight else []
        multipliers = [proof.weight] if proof.weight else []
        for at, multiplier in zip(proof.indices.tolist(), proof.multipliers.tolist(), strict=True):
            if multiplier:
                row = rows[at]
                inequality = row.at_most if multiplier > 0 else row.at_least
                r = decided.get((row, multiplier > 0)) if decided else None
                if r is None:
                    assert inequality is not None
                    r = number[inequality]
                indices.append(r)
                multipliers.append(abs(multiplier))
        return Blend(indices, multipliers)

    def fix(self, proof: DualProof, edges: Ints, decided: dict[tuple[LpRow, bool], int]) -> None:
        self.steps.append(Fix(self._blend(proof, decided), edges.tolist()))

    def add_subproblem(self, subproblem: Subproblem, is_leaf: bool, path: _Path) -> None:
        decided = {side: self._free + depth for depth, side in enumerate(path)}
        for proof, edges in (
            subproblem.fixings[: subproblem.fixings_used] if is_leaf else subproblem.fixings
        ):
            self.fix(proof, edges, decided)
        if is_leaf:
            self.steps.append(self._blend(subproblem.proof, decided))
        elif isinstance(subproblem.branch, CardinalityBranch):
            edges = subproblem.branch.edges
            self.steps.append(Row(edges.tolist(), [1] * len(edges), subproblem.branch.most))
        else:
            assert subproblem.branch is not None
            self.steps.append(subproblem.branch)
