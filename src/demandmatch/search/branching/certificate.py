"""The record of a branch-and-bound tree, and its translation into a `Cases` certificate.

The certificate is a proof by contradiction, in the manner of VIPR. It supposes the *goal*, a
solution that earns more than the bound, and refutes that in every leaf. Its steps are:

- an edge number, which branches on that edge;
- `Row`, which branches on an inequality: first it is supposed violated, and then it holds;
- `Blend`, which closes a branch by a Farkas combination of rows;
- `Pack`, which closes a branch by solving a knapsack;
- `Fix`, which fixes edges by the reduced costs of a combination of rows.

A cut is derived by branching on it and closing the violated side at once. The cuts and global
fixings come first, in the order in which they were found, so each follows its premises. The tree
follows in preorder. Subtrees below a subproblem whose bound is already low enough are left out, and
so is every cut that no remaining step uses.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from demandmatch.model.arrays import Ints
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


class CardinalityBranch(NamedTuple):
    """A branch on a row of ones: more than `most` of these edges are chosen, or at most
    that many."""

    row: LpRow
    edges: Ints
    most: int


@dataclass(slots=True)
class Subproblem:
    """A node of the search tree, with what is needed to write its part of the certificate.

    `proof` proves `bound` once the first `fixings_used` of its `fixings` are made. The bound is
    None if the subproblem is infeasible under the fixings on the path to it. `branch` is the edge
    or the cardinality on which it was divided.
    """

    proof: DualProof
    bound: int | None
    fixings_used: int = 0
    fixings: list[tuple[DualProof, Ints]] = field(default_factory=list)
    branch: int | CardinalityBranch | None = None
    children: tuple["Subproblem", ...] = ()
    """The up branch, which takes the edge or has the higher cardinality, comes first."""

    def set_bound(self, proof: DualProof, bound: int | None) -> None:
        """Record a bound whose proof may rest on all of the fixings made so far."""
        self.proof, self.bound, self.fixings_used = proof, bound, len(self.fixings)

    def needed_fixings(self, is_leaf: bool) -> list[tuple[DualProof, Ints]]:
        """Return the fixings that its children rest on or, for a leaf, that its bound rests on."""
        return self.fixings[: self.fixings_used] if is_leaf else self.fixings


class GlobalFixing(NamedTuple):
    """Edges that were fixed at a root before a restart. `serial` orders it among the
    inequalities."""

    proof: DualProof
    edges: Ints
    serial: int


def write_certificate(
    first_free_row: int,
    fixings: Sequence[GlobalFixing],
    root: Subproblem | Inequality,
    bound: int | None,
) -> Cases:
    """Return the certificate of `bound`, or of infeasibility if that is None.

    `first_free_row` is the first row number after the instance's own rows. `root` is the root of
    the tree, or else one inequality that bounds the profit directly.
    """
    order = [] if isinstance(root, Inequality) else list(_preorder(root, bound))
    proofs = [fixing.proof for fixing in fixings]
    for subproblem, is_leaf, _ in order:
        made = subproblem.needed_fixings(is_leaf)
        proofs += [proof for proof, _ in made] + [subproblem.proof] * is_leaf
    writer = _Writer(first_free_row, bound)
    inequalities = _needed(proofs, [root] if isinstance(root, Inequality) else [])
    preamble: list[Inequality | GlobalFixing] = [*inequalities, *fixings]
    for entry in sorted(preamble, key=lambda entry: entry.serial):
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
"""The cardinality branches above a subproblem: each one's row, and whether it is the down branch.
"""


def _preorder(root: Subproblem, bound: int | None) -> Iterator[tuple[Subproblem, bool, _Path]]:
    """Yield each subproblem to write, whether it is written as a leaf, and its path."""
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
    """Return these inequalities, those that the proofs use, and all that they are derived from."""
    # For each list of rows, the sides in use: 2 r for row r's lower side, 2 r + 1 for its upper.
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
    """Collects the steps, and gives each derived inequality its row number in the certificate."""

    def __init__(self, first_free_row: int, bound: int | None) -> None:
        self.steps: list[Step] = []
        self.number: dict[Inequality, int] = {}
        self._free, self._bound = first_free_row, bound

    def _aggregated(self, aggregation: Aggregation, *more: tuple[int, int]) -> Blend:
        pairs = [*((self.number[premise], times) for premise, times in aggregation), *more]
        return Blend([r for r, _ in pairs], [multiplier for _, multiplier in pairs])

    def establish(self, inequality: Inequality) -> None:
        """Write the steps that derive an inequality whose premises are written already.

        Until the violated side is closed, the new row number `own` stands for the negated
        inequality.
        """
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
        """Return the steps that restate the goal in scaled profits."""
        assert self._bound is not None
        own, unit = self._free, goal.unit
        count, scaled_profit = goal.least_scaled_above(self._bound)
        if goal.base == goal.step:
            return [_as_step(inequality, -scaled_profit), Blend([GOAL_ROW, own], [1, unit])]
        return [
            _as_step(inequality, -scaled_profit),
            Row(inequality.edges.tolist(), [1] * len(inequality.edges), count),
            Blend([own, own + 1], [1, goal.step]),
            Blend([GOAL_ROW, own, own + 1], [1, unit, unit * (goal.base - goal.step)]),
        ]

    def _blend(self, proof: DualProof, decided: dict[tuple[LpRow, bool], int]) -> Blend:
        """Return the proof as a step. `decided` numbers the row limits that branching has set."""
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
        for proof, edges in subproblem.needed_fixings(is_leaf):
            self.fix(proof, edges, decided)
        if is_leaf:
            self.steps.append(self._blend(subproblem.proof, decided))
        elif isinstance(subproblem.branch, CardinalityBranch):
            edges = subproblem.branch.edges
            self.steps.append(Row(edges.tolist(), [1] * len(edges), subproblem.branch.most))
        else:
            assert subproblem.branch is not None
            self.steps.append(subproblem.branch)
