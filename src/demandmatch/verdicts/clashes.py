"""Puts into words the limits that a proof of infeasibility relies on."""

from collections.abc import Callable, Sequence

from demandmatch.model.certificates import Certificate
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import listed
from demandmatch.model.obstacle import clashing_bounds, clashing_limits

_MOST = 6


def clash_text(instance: Instance, certificate: Certificate) -> list[str]:
    """One sentence that names the limits that clash, or none if the proof names none."""
    limits = clashing_limits(instance, certificate)
    if limits is None:
        return []
    kinds = clashing_bounds(instance, limits, 2 * _MOST) or [
        _some("the least load of", limits.least, instance.node_name),
        _some("the capacity of", limits.capacity, instance.node_name),
    ]
    kinds.append(_some("the required", limits.required, instance.edge_name))
    return ["these cannot all be met: " + "; ".join(filter(None, kinds))] if any(kinds) else []


def _some(what: str, items: Sequence[int], name: Callable[[int], str]) -> str:
    return f"{what} {listed(items, _MOST, name)}" if items else ""
