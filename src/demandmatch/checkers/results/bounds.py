"""The upper bound that a certificate of any kind proves, whatever produced it."""

from collections.abc import Sequence

from demandmatch.checkers.guards import require_types
from demandmatch.checkers.results.branches import branch_bound
from demandmatch.checkers.results.cases import check_cases
from demandmatch.checkers.results.duality import closes_at_once
from demandmatch.checkers.results.leaves import leaf_bound
from demandmatch.checkers.results.premises import check_instance
from demandmatch.checkers.results.rows import Root, root_of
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
    limit on work, or past `deadline`, a reading of `time.monotonic`. `InputError` is raised for an
    instance that is not well formed, and for a value of another type than the annotated one.
    """
    check_instance(instance)
    require_types(certificate, Certificate, "certificate")
    return counted_bound(instance, certificate, Work(instance, deadline))


def counted_bound(instance: Instance, certificate: Certificate, work: Work) -> int | MaybeNone:
    """`certified_bound` for well-formed input, with its steps counted in `work`."""
    edges = candidates(instance)
    if isinstance(certificate, Sum):
        return sum_bound(instance, edges, certificate.parts, work)
    if isinstance(certificate, Cases):
        if not closes_at_once(instance, edges, certificate, work):
            check_cases(instance, root_of(instance, edges), edges, certificate, work)
        return certificate.bound
    return scope_bound(instance, edges, certificate, work)


def sum_bound(instance: Instance, edges: Sequence[int], parts: Sequence[Part], work: Work) -> int:
    """The sum of the parts' bounds. Each holds for what a feasible set earns in that part."""
    if not is_partition(instance, edges, parts):
        raise Rejected("the parts of the sum do not hold each candidate edge exactly once")
    root: Root | None = None
    total = 0
    for part in parts:
        work.spend(0)
        if not isinstance(part.certificate, Cases):
            total += scope_bound(instance, part.edges, part.certificate, work)
        elif part.certificate.bound is None:
            raise Rejected("a part of the sum has no bound")
        else:
            if root is None:
                root = root_of(instance, edges)
            check_cases(instance, root, part.edges, part.certificate, work)
            total += part.certificate.bound
    return total


def is_partition(instance: Instance, edges: Sequence[int], parts: Sequence[Part]) -> bool:
    count = len(instance.profit)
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
