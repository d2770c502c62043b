"""The upper bound that a certificate proves, whatever produced it."""

from collections.abc import Sequence

from demandmatch.checkers.results.branches import branch_bound
from demandmatch.checkers.results.cases import check_cases
from demandmatch.checkers.results.leaves import leaf_bound
from demandmatch.checkers.results.rows import Frame, frame_of
from demandmatch.checkers.results.scopes import candidates
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Branches, Cases, Certificate, Leaf, Part, Sum
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.solving import MaybeNone


def certified_bound(
    instance: Instance, certificate: Certificate, deadline: float | None = None
) -> int | MaybeNone:
    """A number, on the instance's grid, that no feasible set's profit exceeds.

    None if the certificate proves that no set is feasible. `UndecidedError` is raised past the
    limit on work, or past `deadline`, a reading of `time.monotonic`.
    """
    return counted_bound(instance, certificate, Work(instance, deadline))


def counted_bound(instance: Instance, certificate: Certificate, work: Work) -> int | MaybeNone:
    """`certified_bound`, with its steps counted in `work`."""
    edges = candidates(instance)
    if isinstance(certificate, Sum):
        return sum_bound(instance, edges, certificate.parts, work)
    if isinstance(certificate, Cases):
        check_cases(instance, frame_of(instance, edges), edges, certificate, work)
        return certificate.bound
    return scope_bound(instance, edges, certificate, work)


def sum_bound(instance: Instance, edges: Sequence[int], parts: Sequence[Part], work: Work) -> int:
    """Each part's bound holds for what a set earns in that part, so the bounds add up."""
    if not is_partition(instance, edges, parts):
        raise Rejected("the parts of the sum do not hold each candidate edge exactly once")
    frame: Frame | None = None
    total = 0
    for part in parts:
        work.spend(0)
        if not isinstance(part.certificate, Cases):
            total += scope_bound(instance, part.edges, part.certificate, work)
        elif part.certificate.bound is None:
            raise Rejected("a part of the sum has no bound")
        else:
            if frame is None:
                frame = frame_of(instance, edges)
            check_cases(instance, frame, part.edges, part.certificate, work)
            total += part.certificate.bound
    return total


def is_partition(instance: Instance, edges: Sequence[int], parts: Sequence[Part]) -> bool:
    count = len(instance.demand)
    unplaced = [False] * count
    for e in edges:
        unplaced[e] = True
    for part in parts:
        for e in part.edges:
            if not (0 <= e < count and unplaced[e]):
                return False
            unplaced[e] = False
    return True not in unplaced


def scope_bound(
    instance: Instance, edges: Sequence[int], certificate: Leaf | Branches, work: Work
) -> int:
    """The bound on the sets within `edges` that overload no node."""
    if isinstance(certificate, Branches):
        return branch_bound(instance, edges, certificate, work)
    return leaf_bound(instance, edges, {}, certificate, work)
