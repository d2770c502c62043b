"""A proof that no set exists, made to rest on few least loads, so that it names few nodes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from demandmatch.model.certificates import Cases, least_row, rows_used
from demandmatch.model.instance import Instance
from demandmatch.search import costs
from demandmatch.search.branching.branch_and_cut import BranchAndCut
from demandmatch.search.branching.presolve import one_node_refutation

_SHARE_A_TRIAL = 0.1


def _least_loads_used(instance: Instance, refutation: Cases) -> list[int]:
    used = rows_used(refutation)
    return [node for rank, node in enumerate(instance.ranked_nodes) if least_row(rank) in used]


def _relaxed(instance: Instance, subsystem: Sequence[int]) -> Instance:
    """With no profits and only these least loads. Its refutations hold for the instance too: the
    edges that it leaves out could only add to loads that have no floor."""
    least = [0] * instance.node_count
    for node in subsystem:
        least[node] = instance.min_load[node]
    return replace(instance, profit=(0,) * instance.edge_count, min_load=tuple(least))


def irreducible_refutation(
    instance: Instance, refutation: Cases, seconds: float, stop: Callable[[], bool]
) -> Cases:
    """Drop least loads from the proof, many at a time and then singly, while it can be made anew.

    Given the nominal seconds, no single one of those that remain can be dropped.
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
