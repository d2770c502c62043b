"""What is known of a set of edges, whether it is a result of ours or an outside answer."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from demandmatch.checkers.feasibility import (
    missing_edges,
    overloaded_nodes,
    total_profit,
    underloaded_nodes,
)
from demandmatch.checkers.results import check_result
from demandmatch.model.description import counted
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.model.numbers import Exact
from demandmatch.model.obstacle import InfeasibleSubsystem, clashing_limits
from demandmatch.presentation.summary import COMMAND, ending, nearness
from demandmatch.report.checks import Check, checked
from demandmatch.report.wording import sentence
from demandmatch.results.result import Result
from demandmatch.verdicts.report import Report

_SET_CLAIM = "The answer meets every limit and has the stated total, and the bound is proved."
_CLAIMS = {
    "infeasible": "A certificate proves that no set of {edge}s meets every limit.",
    "unknown": "The certificate proves the bound.",
}
_HEADLINES = {
    "infeasible": "No set of {edge}s meets every limit",
    "unknown": "No feasible set was found, and none is ruled out",
    "suboptimal": "This answer is feasible, but there is a better one",
    "overloaded": "This answer {exceeds} a {node}",
    "underloaded": "This answer does not serve everything that it must",
    "fractional": "This answer takes parts of {edge}s",
    "invalid": "This answer is not valid",
}


@dataclass(frozen=True)
class Standing:
    """Only what has been checked is filled in. Amounts are on the instance's grids."""

    instance: Instance
    headline: str
    check: Check
    edges: tuple[int, ...] | None = None
    """None if there is no set to show."""
    bound: Exact | None = None
    better: tuple[int, ...] | None = None
    clash: InfeasibleSubsystem | None = None
    """Why no set is feasible."""
    remarks: tuple[str, ...] = ()

    @property
    def fits(self) -> bool:
        return self.edges is not None and self.check.accepted

    @cached_property
    def profit(self) -> int:
        return total_profit(self.instance, self.edges or ())

    @property
    def size(self) -> int:
        """The number of chosen edges."""
        return len(self.edges or ())

    @property
    def best(self) -> tuple[int, ...]:
        """The better set if there is one, or else the answer."""
        return (self.edges or ()) if self.better is None else self.better

    @cached_property
    def best_profit(self) -> int:
        return total_profit(self.instance, self.best)

    @property
    def absolute_gap(self) -> Exact | None:
        """The most that a feasible set could earn beyond `best`."""
        return None if self.bound is None else self.bound - self.best_profit

    @cached_property
    def load(self) -> list[int]:
        return node_loads(self.instance, self.edges or ())

    def demands_at(self, nodes: Iterable[int]) -> dict[int, list[int]]:
        """The demands of the chosen edges at each of these nodes, the largest first."""
        demands: dict[int, list[int]] = {v: [] for v in nodes}
        for e in self.edges or ():
            for v, demand in self.instance.incidences(e):
                if v in demands:
                    demands[v].append(demand)
        return {v: sorted(own, reverse=True) for v, own in demands.items()}

    @cached_property
    def marked(self) -> set[int]:
        """The nodes whose limits the set breaks, or whose limits clash."""
        if self.clash is not None:
            return {*self.clash.least, *self.clash.capacity}
        if self.edges is None:
            return set()
        instance, load = self.instance, self.load
        return {*overloaded_nodes(instance, load), *underloaded_nodes(instance, load)}

    @cached_property
    def missing(self) -> list[int]:
        """The required edges that the set leaves out."""
        return [] if self.edges is None else sorted(missing_edges(self.instance, self.edges))


def of_result(instance: Instance, result: Result) -> Standing:
    """The standing of a result, which is checked here. A false one gives no bound."""
    check = checked(
        _worded(instance, _CLAIMS.get(result.status, _SET_CLAIM)), check_result, instance, result
    )
    edges = None if result.profit is None else tuple(sorted(set(result.edges)))
    if not check.accepted:
        ours = result.digest == instance.digest
        known = ours and all(0 <= e < instance.edge_count for e in result.edges)
        return Standing(instance, "This answer is not confirmed", check, edges if known else None)
    told = dict(ending(result, COMMAND))
    remarks = (
        (f"The search ended {told['ended']}. {sentence(told['next'])}",) if "next" in told else ()
    )
    return Standing(
        instance,
        _worded(instance, _HEADLINES.get(result.status, ""))
        or _nearness(instance, result.profit, result.upper_bound),
        check,
        edges,
        _on_grid(instance, result.upper_bound),
        clash=clashing_limits(instance, result.certificate),
        remarks=remarks,
    )


def of_report(instance: Instance, report: Report) -> Standing:
    """The standing of an outside answer that `check` has judged."""

    def whole(edges: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(instance.naming.completed(instance, edges))

    report = replace(
        report,
        edges=None if report.edges is None else whole(report.edges),
        better=report.better and replace(report.better, edges=whole(report.better.edges)),
    )
    if report.verdict == "overloaded" and report.edges is not None:
        over = overloaded_nodes(instance, node_loads(instance, report.edges))
        headline = _worded(instance, "This answer {exceeds} ") + counted(
            len(over), instance.naming.node_noun
        )
    else:
        headline = _worded(instance, _HEADLINES.get(report.verdict, "")) or _nearness(
            instance, report.profit, report.upper_bound
        )
    return Standing(
        instance,
        headline,
        verdict_check(
            _worded(instance, _CLAIMS.get(report.verdict, _SET_CLAIM)),
            report,
            drawn=report.edges is not None,
        ),
        None if report.verdict == "infeasible" else report.edges,
        _on_grid(instance, report.upper_bound),
        None if report.better is None else report.better.edges,
        remarks=further_reasons(instance, report),
    )


def _worded(instance: Instance, sentence: str) -> str:
    """The sentence with the user's nouns for a node and an edge."""
    node, edge = instance.naming.node_noun, instance.naming.edge_noun
    return sentence.format(
        node=node, edge=edge, exceeds="overloads" if instance.naming.has_nodes else "breaks"
    )


def verdict_check(claim: str, report: Report, *, drawn: bool) -> Check:
    """The verdict of `check` as a line of the page. `drawn` says if the answer is shown."""
    if report.ok:
        return Check(claim, "check", "accepted")
    # The page lists the broken limits of what it draws by itself.
    listed = report.verdict in ("overloaded", "underloaded") and drawn
    return Check(claim, "check", "rejected", "" if listed else report.reasons[0])


def further_reasons(instance: Instance, report: Report) -> tuple[str, ...]:
    """The report's other reasons, claims and notes, as sentences."""
    said = () if report.claim is None else (f"the file says {report.claim}",)
    notes = (f"note: {note}" for note in report.notes if note not in instance.notes)
    return tuple(map(sentence, (*report.reasons[1:], *said, *notes)))


def _on_grid(instance: Instance, profit: Exact | None) -> Exact | None:
    return None if profit is None else profit * instance.profit_scale


def _nearness(instance: Instance, profit: Exact | None, bound: Exact | None) -> str:
    if profit is None or bound is None or (instance.bonus and profit != bound):
        return "This answer is feasible"
    if profit == bound:
        return "This answer is optimal"
    return f"This answer is {nearness(profit, bound)}"
