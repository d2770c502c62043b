"""`draw`: an instance or a result as a matplotlib figure."""

from typing import TYPE_CHECKING

from demandmatch.checkers.results import check_result
from demandmatch.model.errors import InputError, MissingExtraError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.model.result import Result
from demandmatch.report.pictures import Pictures, hidden_nodes, is_small
from demandmatch.report.wording import counted, headline, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw(subject: Result | Instance) -> "Figure":
    """A matplotlib figure of a result or an instance. It needs the `plot` extra.

    Up to 40 edges it is the graph, with a result's chosen edges and loads. Beyond that it is a
    summary: for a result, profit against bound, how full the nodes are and the bottlenecks by
    price; for an instance, how much its edges ask of its nodes. A result is checked first, and a
    false one raises `Rejected`.

    The figure shows itself in a notebook, and `savefig` writes it. It is not handed to pyplot.
    """
    if not isinstance(subject, Result | Instance):
        raise InputError(f"draw takes a Result or an Instance, not {shown(subject)}")
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise MissingExtraError(
            f"draw needs matplotlib: pip install 'demandmatch[plot]' ({error})"
        ) from None
    return _instance(subject) if isinstance(subject, Instance) else _result(subject)


def _instance(instance: Instance) -> "Figure":
    from demandmatch.report.plots import charts, graph

    title = f"{counted(instance.node_count, 'node')} and {counted(instance.edge_count, 'edge')}"
    if not is_small(instance):
        return charts.instance_summary(instance, title)
    subtitle = "A node shows its capacity, and an edge its demand and profit."
    return graph.plot(Pictures(instance).problem(), title, subtitle + _omission(instance))


def _result(result: Result) -> "Figure":
    from demandmatch.report.plots import charts, graph

    instance = result.instance
    if instance is None:
        raise InputError("this result was loaded without its instance: pass that to `load`")
    check_result(instance, result)
    subtitle = (
        f"Profit {number(result.profit)} "
        f"from {len(result.edges):,} of {counted(instance.edge_count, 'edge')}. "
        f"The proved upper bound is {number(result.upper_bound)}."
    )
    if not is_small(instance):
        return charts.result_summary(instance, result, headline(result), subtitle)
    sketch = Pictures(instance).answer(result.edges)
    return graph.plot(sketch, headline(result), subtitle + _omission(instance))


def _omission(instance: Instance) -> str:
    hidden = hidden_nodes(instance)
    return f" {hidden:,} nodes with no edge are left out." if hidden else ""
