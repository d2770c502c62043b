"""Shrinking a proof of infeasibility to an irreducible infeasible subsystem of the least loads.

A *least load* is a node's lower bound on its load, and a *refutation* is a certificate that no
feasible solution exists. The fewer least loads it uses, the fewer nodes the user is told to look
at.

The method is a deletion filter. It drops a block of least loads and runs the branch and cut on the
rest. If that is still infeasible, the new refutation replaces the old. The blocks halve down to
single nodes. Capacities and required edges are never dropped. Whenever it stops, it holds a valid
refutation of the original instance.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from demandmatch.model.certificates import Cases, least_row, rows_used
from demandmatch.model.instance import Instance
from demandmatch.search import costs
from demandmatch.search.branching.branch_and_cut import BranchAndCut
from demandmatch.search.branching.presolve import one_node_refutation

_SHARE_A_TRIAL = 0.1
"""The share of the time that one trial may take."""


def _least_loads_used(instance: Instance, refutation: Cases) -> list[int]:
    used = rows_used(refutation)
    return [node for rank, node in enumerate(instance.ranked_nodes) if least_row(rank) in used]


def _relaxed(instance: Instance, subsystem: Sequence[int]) -> Instance:
    """Return the instance with no profits, and with only the least loads of these nodes.

    Its refutations hold for the original too. The edges that cease to be candidates meet none of
    the remaining least loads, so they could only use up capacity.
    """
    least = [0] * instance.node_count
    for node in subsystem:
        least[node] = instance.min_load[node]
    return replace(instance, profit=(0,) * instance.edge_count, min_load=tuple(least))


def irreducible_refutation(
    instance: Instance, refutation: Cases, seconds: float, stop: Callable[[], bool]
) -> Cases:
    """Return a refutation that uses a subset of the least loads that this one does.

    If the `seconds` of deterministic time suffice, no single one of them can be dropped.
    """
    subsystem, left = _least_loads_used(instance, refutation), seconds
    if len(subsystem) < 2 or one_node_refutation(instance) is not None:
        return refutation
    size = len(subsystem)
    while size > 1:
        size, at = (size + 1) // 2, 0
        while at < len(subsystem) and size < len(subsystem):
            if left <= 0 or stop():
                return refutation
            relaxed = _relaxed(instance, subsystem[:at] + subsystem[at + size :])
            search = BranchAndCut(relaxed, relaxed.candidates)
            left -= search.advance(_SHARE_A_TRIAL * seconds, stop)
            left -= costs.RELAXING(instance.edge_count)
            if search.bound is None:
                refutation, passed = search.certificate(), set(subsystem[:at])
                subsystem = _least_loads_used(instance, refutation)
                at = len(passed.intersection(subsystem))
            else:
                at += size
    return refutation
