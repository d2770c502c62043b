"""The messages of rejections. The checkers call these only once they have decided to reject."""

from collections.abc import Sequence
from fractions import Fraction

from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text, shown

_NAMED = 5


def overload(instance: Instance, load: Sequence[int], over: Sequence[int]) -> str:
    text = instance.demand_text
    lines = [
        f"{instance.node_name(v)} carries {text(load[v])}, over its capacity of {text(b)} "
        f"by {text(load[v] - b)}"
        for v in over[:_NAMED]
        if (b := instance.capacity[v]) is not None
    ]
    return _listed(lines, len(over), "nodes are overloaded")


def underload(instance: Instance, load: Sequence[int], under: Sequence[int]) -> str:
    text, least = instance.demand_text, instance.min_load
    lines = [
        f"{instance.node_name(v)} carries {text(load[v])}, under its least load of "
        f"{text(least[v])} by {text(least[v] - load[v])}"
        for v in under[:_NAMED]
    ]
    return _listed(lines, len(under), "nodes are underloaded")


def omission(instance: Instance, missing: Sequence[int]) -> str:
    lines = [f"{instance.edge_name(e)} is required, but not chosen" for e in missing[:_NAMED]]
    return _listed(lines, len(missing), "required edges are missing")


def _listed(lines: list[str], count: int, what: str) -> str:
    return "; ".join(lines if count == len(lines) else [*lines, f"{count} {what} in all"])


def excess(instance: Instance, node: int, worth: int, limit: int, over: int) -> str:
    found, claimed = (instance.profit_text(Fraction(amount, over)) for amount in (worth, limit))
    return f"the knapsack of {instance.node_name(node)} reaches {found}, above its limit {claimed}"


def out_of_range(name: str, column: Sequence[int], end: int | None) -> str:
    i = next(i for i, v in enumerate(column) if v < 0 or (end is not None and v >= end))
    wanted = "at least 0" if end is None else f"at least 0 and below {end}"
    return f"instance.{name}[{i}] is {shown(column[i])}, but must be {wanted}"


def miscount(what: str, found: int, count: int, of: str) -> str:
    return f"the certificate has {found} {what} for {count} {of}"


def at_step(place: int, cause: str, *numbers: int) -> str:
    """`cause` has a `{}` for each number, which may be too long to print whole."""
    return f"step {place} of the cases {cause.format(*map(shown, numbers))}"


def stated(amount: Exact | None) -> str:
    return "missing" if amount is None else decimal_text(amount)
