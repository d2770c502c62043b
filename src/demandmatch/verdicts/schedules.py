"""Judges a schedule: each edge is in one slot, each slot fits, and how few slots could do."""

from dataclasses import replace

from demandmatch.checkers.feasibility import check_feasible
from demandmatch.checkers.schedule import check_schedule, slot_bound
from demandmatch.formats.answers.answer import OutsideSchedule
from demandmatch.model.errors import Overloaded
from demandmatch.model.instance import Instance
from demandmatch.results.schedule import Schedule
from demandmatch.verdicts.question import Question
from demandmatch.verdicts.report import Improvement, Report
from demandmatch.verdicts.sets import our_own_work


def judge_schedule(question: Question, answer: Schedule | OutsideSchedule) -> Report:
    """The report on a schedule. For one that is not ours, a shorter one is looked for too."""
    instance = question.instance
    if isinstance(answer, Schedule):
        check_schedule(instance, answer)
        count = len(answer.slots)
    else:
        _check_named_slots(instance, answer)
        count = len(answer.edges)
    bound = slot_bound(instance)
    naming = instance.naming
    checked = f"each {naming.edge_noun} is in one slot, and no slot overloads a {naming.node_noun}"
    if count == bound:
        reasons = ("no schedule is shorter", checked)
        return Report("optimal", reasons, slot_count=count, lower_bound=bound)
    reasons = (f"at most {count - bound:,} more than the fewest slots", checked)
    report = Report("feasible", reasons, slot_count=count, lower_bound=bound)
    if isinstance(answer, Schedule) and not question.is_open(report):
        return report
    return _with_search(question, report, count)


def _check_named_slots(instance: Instance, answer: OutsideSchedule) -> None:
    slots = [list(edges) for edges in answer.edges.values()]
    if slots:  # A model's constant is an edge that takes no room, and that no user places.
        slots[0] += range(instance.naming.own_edge_count(instance), instance.edge_count)
    try:
        check_schedule(instance, Schedule(slots, answer.lower_bound, instance.digest))
    except Overloaded:
        # The checker counts the slots from 0; the user knows them by name.
        unbound = replace(instance, required=())
        for name, edges in answer.edges.items():
            try:
                check_feasible(unbound, edges)
            except Overloaded as overload:
                raise Overloaded(f"in slot {name}, {overload}") from None
        raise


def _with_search(question: Question, report: Report, count: int) -> Report:
    from demandmatch.applications.scheduling import schedule

    with our_own_work():
        found = schedule(question.instance, time_limit=question.seconds_left())
        check_schedule(question.instance, found)
    if (saved := count - len(found.slots)) <= 0:
        return report
    reason = f"another schedule has {len(found.slots):,} slots, which is {saved:,} fewer"
    better = Improvement(saved, slots=found.slots)
    return replace(
        report, verdict="suboptimal", reasons=(reason, *report.reasons[1:]), better=better
    )
