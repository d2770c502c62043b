"""Demand matching, with certificates that are checked in exact arithmetic.

>>> import demandmatch as dm
>>> instance = dm.from_edges([("a", "b", 2, 5), ("b", "c", 2, 4)], {"a": 2, "b": 3, "c": 2})
>>> result = dm.solve(instance)
>>> result.pairs(), result.profit, dm.check(instance, result).verdict
([('a', 'b')], 5, 'optimal')
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from demandmatch.applications.assigning import assign
    from demandmatch.applications.bmatching import Matching, b_matching
    from demandmatch.applications.knapsacks import (
        Assignment,
        Selection,
        knapsack,
        multiple_knapsack,
        subset_sum,
    )
    from demandmatch.applications.placement import Placement
    from demandmatch.applications.scheduling import schedule
    from demandmatch.formats.instances.frames import from_frame
    from demandmatch.formats.instances.graphs import from_networkx, to_networkx
    from demandmatch.formats.instances.incidence import from_incidence
    from demandmatch.formats.instances.matrices import from_matrix
    from demandmatch.formats.instances.reading import read
    from demandmatch.formats.instances.rows import from_edges
    from demandmatch.formats.limits.limit import Limit
    from demandmatch.formats.own.saving import export, load, save
    from demandmatch.model.errors import (
        AssumptionWarning,
        DemandMatchError,
        InputError,
        MissingExtraError,
        PreconditionError,
        Rejected,
        UndecidedError,
    )
    from demandmatch.model.instance import Instance
    from demandmatch.model.solving import Progress
    from demandmatch.report.figure import draw
    from demandmatch.results.result import Result
    from demandmatch.results.schedule import Schedule
    from demandmatch.solver import solve
    from demandmatch.verdicts.checking import check
    from demandmatch.verdicts.report import Report

__version__ = "0.3.0"

__all__ = [
    "Assignment",
    "AssumptionWarning",
    "DemandMatchError",
    "InputError",
    "Instance",
    "Limit",
    "Matching",
    "MissingExtraError",
    "Placement",
    "PreconditionError",
    "Progress",
    "Rejected",
    "Report",
    "Result",
    "Schedule",
    "Selection",
    "UndecidedError",
    "__version__",
    "assign",
    "b_matching",
    "check",
    "draw",
    "export",
    "from_edges",
    "from_frame",
    "from_incidence",
    "from_matrix",
    "from_networkx",
    "knapsack",
    "load",
    "multiple_knapsack",
    "read",
    "save",
    "schedule",
    "solve",
    "subset_sum",
    "to_networkx",
]

# Each name is imported on first use, so that `--help` and the checkers load none of the solvers.
_HOMES = {
    "formats.instances.matrices": "from_matrix",
    "formats.instances.incidence": "from_incidence",
    "formats.instances.frames": "from_frame",
    "formats.instances.rows": "from_edges",
    "formats.instances.graphs": "from_networkx to_networkx",
    "formats.instances.reading": "read",
    "formats.limits.limit": "Limit",
    "formats.own.saving": "export load save",
    "model.errors": (
        "AssumptionWarning DemandMatchError InputError MissingExtraError PreconditionError "
        "Rejected UndecidedError"
    ),
    "model.instance": "Instance",
    "model.solving": "Progress",
    "results.result": "Result",
    "results.schedule": "Schedule",
    "applications.scheduling": "schedule",
    "applications.assigning": "assign",
    "applications.placement": "Placement",
    "applications.bmatching": "Matching b_matching",
    "applications.knapsacks": "Assignment Selection knapsack multiple_knapsack subset_sum",
    "report.figure": "draw",
    "solver": "solve",
    "verdicts.checking": "check",
    "verdicts.report": "Report",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
