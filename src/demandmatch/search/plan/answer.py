"""From the pieces, however far the search has come with them, to one set and one certificate."""

from collections.abc import Sequence

import numpy as np

from demandmatch.model.certificates import Certificate, Part, Sum
from demandmatch.model.solving import Ending
from demandmatch.search.arrays import InstanceArrays, Ints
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
    if monitor.refutation is not None:
        return SearchProposal(
            (), monitor.refutation, None, monitor.interrupted, found=False, ended="proved"
        )
    _solve_greedily(
        [
            component
            for component in components
            if not (component.best_bound and len(component.chosen))
        ],
        arrays,
    )
    bounds = [
        (component.edges, component.best_bound) for component in components if component.best_bound
    ]
    if unreached := [component for component in components if not component.best_bound]:
        edges = _joined(unreached)
        bounds.append((edges, weak_duality_bound(arrays, edges, quick_multipliers(arrays, edges))))
    certificate, monitor.bound = _certificate(bounds)
    monitor.report(last=True)
    found = not monitor.without_solution
    chosen = (
        np.sort(np.concatenate([p.chosen for p in components])) if found and components else None
    )
    return SearchProposal(
        edges=() if chosen is None else tuple(chosen.tolist()),
        certificate=certificate,
        bound=monitor.bound,
        interrupted=monitor.interrupted,
        found=found,
        ended=_ending(monitor),
        check_seconds=sum(bound.check_seconds for _, bound in bounds),
    )


def _joined(components: Sequence[ComponentState]) -> Ints:
    return np.sort(np.concatenate([component.edges for component in components]))


def _solve_greedily(components: Sequence[ComponentState], arrays: InstanceArrays) -> None:
    """One greedy pass over the open pieces that no search has reached, or found a set for."""
    if not (components := [component for component in components if component.is_open]):
        return
    edges = _joined(components)
    merit = quick_multipliers(arrays, edges).merit(arrays, edges)
    chosen = completed(arrays, edges, edges[arrays.required[edges]], merit)
    is_chosen, load = np.zeros(len(arrays.profit), np.bool_), arrays.loads(arrays.ends(chosen))
    is_chosen[chosen] = True
    violated = (load < arrays.least) | (load > arrays.capacity)
    for component in components:
        if not component.structure.packing:
            node, demand = arrays.ends(component.edges)
            if (violated[node] & (demand > 0)).any():
                continue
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
