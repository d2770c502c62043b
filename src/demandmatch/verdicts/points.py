"""Judges a solution of the LP relaxation: is it feasible, an extreme point, and optimal?

Lemma 3.1 decides the second. By Theorem 3.1, either node prices prove the solution optimal or an
augmenting structure improves it, and a checker accepts whichever is found before it is reported.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from demandmatch.checkers.feasibility import check_positions
from demandmatch.checkers.fractional import check_extreme, check_optimal, check_point, point_profit
from demandmatch.checkers.structures import check_augmenting
from demandmatch.formats.answers.answer import TOLERANCE, Answer
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_places, unscaled
from demandmatch.relaxation.augmenting import augment, find_augmenting
from demandmatch.relaxation.lp import solve_lp
from demandmatch.verdicts.question import Question
from demandmatch.verdicts.report import Improvement, Report, brief
from demandmatch.verdicts.sets import check_share, our_own_work
from demandmatch.witnesses.fractional import Point
from demandmatch.witnesses.structures import ExactPrices, Structure

Shares: TypeAlias = Mapping[int, Exact]
"""How much of each edge is taken, from 0 to 1. Unlike a `Point`, it has the zero-demand edges."""

_FLOAT_NOISE = Fraction(1, 10**9)


def judge_point(question: Question, answer: Answer) -> Report:
    """The report on a feasible fractional answer. An infeasible one raises `Rejected`."""
    shares, notes = _feasible_shares(question.instance, answer)
    with our_own_work():
        return _judged(question, shares, notes)


def _judged(question: Question, shares: Shares, notes: list[str]) -> Report:
    instance = question.instance
    point, profit = _point(instance, shares), _profit(instance, shares)
    flaw = _why_not_extreme(instance, shares)
    notes.insert(0, "it is an extreme point" if flaw is None else f"it is not extreme: {flaw}")
    report = Report("optimal", ("", *notes), profit, None, tuple(sorted(shares)))
    report = replace(report, extreme=flaw is None)

    witness = find_augmenting(instance, point)
    if isinstance(witness, Structure):
        check_augmenting(instance, point, witness)
        report, point = replace(report, structure=witness), augment(instance, point, witness)
        reason = f"an augmenting {witness.kind} ({_walk_text(witness)})"
    else:
        check_optimal(instance, point, witness)
        if _profit(instance, _completed(instance, point)) == profit:
            reasons = ("node prices prove that no fractional solution is worth more", *notes)
            counted = {*instance.candidates, *shares}
            if any(p > 0 and e not in counted for e, p in enumerate(instance.profit)):
                reasons += ("as in the paper, unused edges whose demand does not fit are left out",)
            prices = _user_prices(instance, witness)
            return replace(report, reasons=reasons, upper_bound=profit, prices=prices)
        reason = "taking exactly the gainful edges of zero demand"
    return _improved(question, report, point, reason)


def _feasible_shares(instance: Instance, answer: Answer) -> tuple[Shares, list[str]]:
    """The shares without their rounding errors, or as written if only those are feasible."""
    check_positions(instance, answer.edges)
    values = [1] * len(answer.edges) if answer.shares is None else answer.shares
    written = {e: share for e, share in zip(answer.edges, values, strict=True) if share}
    for e, share in written.items():
        check_share(instance, e, share)
    meant = {e: _meant(share, instance.demand[e]) for e, share in written.items()}
    moved = sum(meant[e] != share for e, share in written.items())
    try:
        check_point(instance, _point(instance, meant))
    except Overloaded as overload:
        if _is_feasible(instance, written):
            return written, []
        if any(0 < share < 1 and share.denominator > 10**4 for share in written.values()):
            raise Overloaded(f"{overload}. If its values are rounded, give more digits") from None
        raise
    note = f"values within a rounding error of an exact amount were read as that: {moved:,}"
    return {e: share for e, share in meant.items() if share}, [note] if moved else []


def _meant(share: Exact, demand: int) -> Exact:
    """The share that a printed decimal stands for.

    At an extreme point each amount is a whole number of half units, so 0.666667 of a demand of 6
    means 4. A value moves by less than one in its last place, or by floating-point noise.

    >>> _meant(Fraction("0.666667"), 6), _meant(Fraction("0.6667"), 6)
    (Fraction(2, 3), Fraction(6667, 10000))
    """
    places = decimal_places(share.denominator)
    if demand and places is not None and places >= 5:
        nearest = Fraction(round(2 * demand * share), 2 * demand)
        if 0 <= nearest <= 1 and abs(share - nearest) < max(Fraction(1, 10**places), _FLOAT_NOISE):
            return nearest
    return round(share) if min(share, 1 - share) <= TOLERANCE else share


def _is_feasible(instance: Instance, shares: Shares) -> bool:
    try:
        check_point(instance, _point(instance, shares))
    except Rejected:
        return False
    return all(0 <= share <= 1 for share in shares.values())


def _point(instance: Instance, shares: Shares) -> Point:
    amounts = ((e, share * instance.demand[e]) for e, share in shares.items())
    return {e: unscaled(amount, 1) for e, amount in amounts if amount}


def _profit(instance: Instance, shares: Shares) -> Exact:
    free = sum(share * instance.profit[e] for e, share in shares.items() if not instance.demand[e])
    return unscaled(point_profit(instance, _point(instance, shares)) + free, instance.profit_scale)


def _completed(instance: Instance, point: Point) -> dict[int, Exact]:
    """The point as shares, with the gainful edges of zero demand."""
    shares = {e: unscaled(amount, instance.demand[e]) for e, amount in point.items() if amount}
    return shares | dict.fromkeys(instance.free_edges, 1)


def _why_not_extreme(instance: Instance, shares: Shares) -> str | None:
    for e, share in shares.items():
        if not instance.demand[e] and share != 1:
            return f"{instance.edge_name(e)} has no demand, and is taken in part"
    try:
        check_extreme(instance, _point(instance, shares))
    except Rejected as flaw:
        return str(flaw)
    return None


def _user_prices(instance: Instance, witness: ExactPrices) -> dict[Hashable, Exact]:
    return {
        instance.labels[v]: unscaled(price * instance.demand_scale, instance.profit_scale)
        for v, price in sorted(witness.prices.items())
        if price
    }


def _walk_text(structure: Structure) -> str:
    steps = [f"{'+' if sign > 0 else '-'}y{e}" for e, sign in structure.walk]
    return " ".join(steps) if len(steps) <= 12 else f"{' '.join(steps[:10])} ..."


def _improved(question: Question, report: Report, point: Point, how: str) -> Report:
    """The report on a point that `point` improves on, with the LP's value as its bound."""
    instance, profit, edges = question.instance, report.profit, report.edges
    assert profit is not None and edges is not None
    better = _improvement(instance, profit, point)
    reasons = (f"{how} gains {brief(better.difference)}", *report.reasons[1:])
    report = replace(report, verdict="suboptimal", reasons=reasons, better=better)
    if len(instance.fitting(edges, instance.capacity)) < len(edges):
        # Such a point can be worth more than the paper's LP, which drops these edges.
        note = "it uses an edge whose whole demand does not fit, so the LP gives it no bound"
        return replace(report, reasons=(*reasons, note))
    best = solve_lp(instance).point
    proof = find_augmenting(instance, best)
    assert isinstance(proof, ExactPrices)
    check_optimal(instance, best, proof)
    optimum = _improvement(instance, profit, best)
    report = replace(report, upper_bound=optimum.profit)
    if not question.is_open(report):
        return report
    note = f"the better answer is the LP's optimum, which gains {brief(optimum.difference)}"
    return replace(report, reasons=(*reasons, note), better=optimum)


def _improvement(instance: Instance, profit: Exact, point: Point) -> Improvement:
    check_point(instance, point)
    shares = _completed(instance, point)
    edges, gained = tuple(sorted(shares)), _profit(instance, shares)
    return Improvement(unscaled(gained - profit, 1), gained, edges, tuple(shares[e] for e in edges))
