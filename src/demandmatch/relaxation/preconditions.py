"""What the theorem functions ask of a point or a list of edges. Each error names `who` asks."""

from collections.abc import Iterable, Sequence

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.feasibility import check_positions
from demandmatch.checkers.fractional import check_point
from demandmatch.model.errors import PreconditionError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.witnesses.fractional import Point


def require_point(instance: Instance, point: Point, who: str) -> None:
    """Raise `PreconditionError` unless `point` is a fractional demand matching."""
    require_plain(instance, who)
    try:
        check_point(instance, point)
    except Rejected as fault:
        raise PreconditionError(f"{who} needs a fractional demand matching: {fault}") from None


def require_roundable(instance: Instance, point: Point, who: str) -> None:
    """As `require_point`; each edge of the point must also fit its ends and have no loss."""
    require_point(instance, point, who)
    used = [e for e, x in point.items() if x]
    _require_fitting(instance, used, who)
    for e in used:
        if instance.profit[e] < 0:
            raise PreconditionError(
                f"{who} needs edges that lose nothing, but {instance.edge_name(e)} is worth "
                f"{instance.profit_text(instance.profit[e])}. Keep to instance.contested_edges"
            )


def usable_edges(instance: Instance, edges: Iterable[int] | None, who: str) -> Sequence[int]:
    """The given edges, once they are seen to differ and to fit their ends.

    None stands for the contested edges.
    """
    require_plain(instance, who)
    if edges is None:
        return instance.contested_edges
    listed = list(edges)
    try:
        check_positions(instance, listed)
    except Rejected as fault:
        raise PreconditionError(f"{who} needs a list of edge positions: {fault}") from None
    _require_fitting(instance, listed, who)
    return listed


def _require_fitting(instance: Instance, edges: Sequence[int], who: str) -> None:
    misfits = set(edges).difference(instance.fitting(edges, instance.capacity))
    if misfits:
        e = min(misfits)
        raise PreconditionError(
            f"{who} needs edges that fit their ends, but {instance.edge_name(e)} does not, with "
            f"its demand of {instance.demand_text(instance.demand[e])}. "
            "Keep to instance.contested_edges"
        )
