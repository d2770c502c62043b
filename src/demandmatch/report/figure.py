"""`draw`: a result, a schedule or an instance as a matplotlib figure."""

from typing import TYPE_CHECKING

from demandmatch.checkers.schedule import check_schedule
from demandmatch.model.description import counted
from demandmatch.model.errors import InputError, MissingExtraError, Rejected, UndecidedError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.report.matrices import slot_chart
from demandmatch.report.pictures import Pictures, hidden_nodes, is_drawn
from demandmatch.report.standing import Standing, of_result
from demandmatch.report.wording import Vocabulary
from demandmatch.results.result import Result
from demandmatch.results.schedule import Schedule

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw(subject: Result | Schedule | Instance) -> "Figure":
    """A matplotlib figure of a result, a schedule or an instance. It needs the `plot` extra.

    Up to 40 edges it is the graph, with a result's chosen edges and loads. Beyond that a result is
    a matrix of what was chosen between nodes, and an instance a chart of how much its edges ask of
    its nodes. A schedule is each node's load in each slot. Edges with other than two ends, limits
    on a table and model files are shown as their constraint matrix, or else by their busiest nodes.
    An answer is checked first, and a false one raises `Rejected`.

    The figure shows itself in a notebook, and `savefig` writes it. It is not handed to pyplot.
    """
    if not isinstance(subject, Result | Schedule | Instance):
        raise InputError(f"draw takes a Result, a Schedule or an Instance, not {shown(subject)}")
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise MissingExtraError(
            f"draw needs matplotlib: pip install 'demandmatch[plot]' ({error})"
        ) from None
    if isinstance(subject, Instance):
        return _instance(subject)
    if subject.instance is None:
        raise InputError("this answer was loaded without its instance: pass that to `load`")
    if isinstance(subject, Schedule):
        return _schedule(subject.instance, subject)
    return _standing(of_result(subject.instance, subject))


def _instance(instance: Instance) -> "Figure":
    from demandmatch.report.plots import charts, graph

    terms = Vocabulary(instance)
    nodes = sum(map(len, instance.naming.node_groups(instance).values()))
    title = f"{counted(nodes, terms.node_noun)} and {counted(terms.edge_count, terms.edge_noun)}"
    if not is_drawn(instance):
        return charts.instance_summary(instance, title)
    pictures = Pictures(instance)
    subtitle = f"A node shows its {pictures.limits}, and an edge its {pictures.key}."
    return graph.plot(pictures.problem(), title, subtitle + _omission(instance))


def _standing(standing: Standing) -> "Figure":
    from demandmatch.report.plots import charts, graph

    instance, check, terms = standing.instance, standing.check, Vocabulary(standing.instance)
    if not check.accepted:
        raise (Rejected if check.verdict == "rejected" else UndecidedError)(check.reason)
    told = []
    if standing.edges is not None:
        chosen = (
            f"{len(terms.own(standing.edges)):,} of {counted(terms.edge_count, terms.edge_noun)}"
        )
        total = terms.profit(standing.profit, standing.size)
        told.append(f"{terms.worth.capitalize()} {total} from {chosen}.")
    if standing.bound is not None:
        told.append(f"The proved {terms.bound} is {terms.profit(standing.bound, standing.size)}.")
    subtitle = " ".join(told) or (
        "The limits of the marked nodes clash." if terms.of_nodes else "The marked limits clash."
    )
    if not is_drawn(instance):
        return charts.answer_summary(standing, subtitle)
    sketch = Pictures(instance).standing(standing)
    return graph.plot(sketch, standing.headline, subtitle + _omission(instance))


def _schedule(instance: Instance, schedule: Schedule) -> "Figure":
    from demandmatch.report.plots import charts

    check_schedule(instance, schedule)
    grid = slot_chart(instance, {str(slot): edges for slot, edges in enumerate(schedule.slots)})
    title = f"{counted(instance.edge_count, 'edge')} in {counted(len(schedule.slots), 'slot')}"
    return charts.columns([], title, f"No schedule has fewer than {schedule.lower_bound:,}.", grid)


def _omission(instance: Instance) -> str:
    hidden = hidden_nodes(instance)
    return f" {hidden:,} nodes with no edge are left out." if hidden else ""
