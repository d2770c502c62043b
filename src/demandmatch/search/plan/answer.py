"""The final answer, from the components however far the search has come with them.

The solution is the union of their incumbents, and the certificate the `Sum` of their lowest bounds.
Both are valid because components share no binding node. A component that the search never reached
gets a greedy solution and a quick Lagrangian bound here, so there is an answer at any moment.
"""

from collections.abc import Sequence

import numpy as np

from demandmatch.model.arrays import InstanceArrays, Ints
from demandmatch.model.certificates import Certificate, Part, Sum
from demandmatch.model.solving import Ending
from demandmatch.search.bounds.weak_duality import (
    ComponentBound,
    quick_multipliers,
    weak_duality_bound,
)
from demandmatch.search.plan.components import ComponentState
from demandmatch.search.plan.monitor import Monitor
from demandmatch.search.primal.greedy import completed
from demandmatch.search.proposal import SearchProposal


def answer(
    arrays: InstanceArrays, components: Sequence[ComponentState], monitor: Monitor
) -> SearchProposal:
    """The best solution and certificate that are known, or the proof that there is no solution."""
    if (refutation := monitor.refutation) is not None:
        interrupted = monitor.interrupted
        return SearchProposal((), refutation, None, interrupted, found=False, ended="proved")
    solve_greedily([c for c in components if not (c.best_bound and len(c.chosen))], arrays)
    bounds = [(c.edges, c.best_bound) for c in components if c.best_bound]
    if unreached := [c for c in components if not c.best_bound]:
        edges = _joined(unreached)
        bounds.append((edges, weak_duality_bound(arrays, edges)))
    certificate, monitor.bound = _certificate(bounds)
    monitor.report(last=True)
    found = not monitor.without_solution
    chosen = np.sort(np.concatenate([c.chosen for c in components] or [arrays.candidates]))
    return SearchProposal(
        edges=tuple(chosen.tolist()) if found else (),
        certificate=certificate,
        bound=monitor.bound,
        interrupted=monitor.interrupted,
        found=found,
        ended=_ending(monitor),
        check_seconds=sum(bound.check_seconds for _, bound in bounds),
    )


def _joined(components: Sequence[ComponentState]) -> Ints:
    return np.sort(np.concatenate([component.edges for component in components]))


def solve_greedily(components: Sequence[ComponentState], arrays: InstanceArrays) -> None:
    """Offer those that are open their part of one greedy pass, where that is feasible."""
    if not (components := [c for c in components if c.is_open]):
        return
    edges = _joined(components)
    priority = quick_multipliers(arrays, edges).relative_reduced_profit(arrays, edges)
    chosen = completed(arrays, edges, edges[arrays.required[edges]], priority)
    is_chosen, violating = np.zeros((2, len(arrays.profit)), np.bool_)
    is_chosen[chosen] = True
    if not all(c.structure.packing for c in components):
        violating[edges] = arrays.at_violated_nodes(edges, chosen)
    for component in components:
        if not violating[component.edges].any():
            component.offer_solution(component.edges[is_chosen[component.edges]])


def _certificate(bounds: Sequence[tuple[Ints, ComponentBound]]) -> tuple[Certificate, int]:
    written = [bound.written() for _, bound in bounds]
    if len(written) == 1:
        return written[0]
    pairs = zip(bounds, written, strict=True)
    parts = tuple(Part(tuple(edges.tolist()), proof) for (edges, _), (proof, _) in pairs)
    return Sum(parts), sum(value for _, value in written)


def _ending(monitor: Monitor) -> Ending:
    if not monitor.without_solution and monitor.profit == monitor.bound:
        return "proved"
    if monitor.interrupted:
        return "interrupt"
    if not monitor.without_solution and monitor.meets_gap(monitor.profit, monitor.bound):
        return "gap"
    return "time" if monitor.clock.timed else "effort"
