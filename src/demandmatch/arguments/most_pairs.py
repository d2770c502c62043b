"""The question "as many edges as possible, then the best", as an instance with one objective.

Every profit gets the same bonus, which is more than any choice of edges can gain or lose. So a
solution with more edges is always worth more, and one certificate proves both goals.
"""

from dataclasses import replace

from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance

NOTHING_NEEDED = "so the cheapest set is empty"
"""How a reader's note says that costs alone leave nothing to choose."""


def empty_is_cheapest(instance: Instance) -> bool:
    """Whether it has only costs, and nothing must be taken. That is seldom what was meant."""
    needed = instance.min_load or instance.required
    return instance.costs and not needed and max(instance.profit, default=1) <= 0


def with_most_pairs(instance: Instance) -> Instance:
    """The instance whose optimum is the best of its largest solutions. The bonus is a power of ten.

    >>> from demandmatch.arguments.building import from_edges
    >>> path = from_edges([("a", "b", 1, 2), ("b", "c", 1, 9)], dict.fromkeys("abc", 1))
    >>> with_most_pairs(path).profit
    (102, 109)
    """
    if instance.naming.own_edge_count(instance) < instance.edge_count:
        raise InputError(
            "--most-pairs cannot count the variables of a model that has a constant, or a row "
            "with both signs; put the count into its objective"
        )
    total, bonus = sum(map(abs, instance.profit)), instance.profit_scale
    while bonus <= total:
        bonus *= 10
    note = (
        f"so that more pairs always win, each has a bonus of {instance.profit_text(bonus)}; "
        "summaries and pages leave it out, but files and other figures count it"
    )
    return replace(
        instance,
        profit=tuple(map(bonus.__add__, instance.profit)),
        bonus=instance.bonus + bonus,
        notes=(*(text for text in instance.notes if NOTHING_NEEDED not in text), note),
    )
