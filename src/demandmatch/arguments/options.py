"""The arguments of `solve`, validated."""

from collections.abc import Callable, Iterable
from numbers import Integral

from demandmatch.arguments.aligning import is_listing
from demandmatch.arguments.input_log import Assumption, warn
from demandmatch.arguments.preconditions import accuracy
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Exact, Number, exact, is_infinite, shown
from demandmatch.model.solving import Options, Progress
from demandmatch.results.result import Result

_LONGEST_SECONDS = 10**9
"""Over thirty years. A longer limit means the same, and may not fit in a float."""


def options_from(
    time_limit: Number | None,
    gap: Number | None = None,
    epsilon: Number | None = None,
    seed: int = 0,
    start: Result | Iterable[int] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Options:
    """The options, or an error that names the argument. None stands for the default."""
    share = Options.gap if gap is None else gap_share(gap, "gap")
    error = Options.epsilon if epsilon is None else accuracy(epsilon)
    if not _is_whole(seed) or not 0 <= seed < 2**64:
        raise InputError(f"seed must be a whole number from 0 to 2**64 - 1, not {shown(seed)}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of one Progress, not {shown(progress)}")
    return Options(_seconds(time_limit), share, error, int(seed), _positions(start), progress)


def gap_share(gap: object, what: str) -> Exact:
    """A relative gap from 0 to 1, as an exact number. `what` names it in an error."""
    share = exact(gap, what)
    if not 0 <= share <= 1:
        raise InputError(f"{what} must be from 0 to 1, such as 0.01 for 1%, not {shown(gap)}")
    if share == 1:
        warn([Assumption(f"a {what} of 1 means 100%; one percent is 0.01")])
    return share


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _seconds(time_limit: Number | None) -> float | None:
    if time_limit is None:
        return None
    seconds = _LONGEST_SECONDS if is_infinite(time_limit) else exact(time_limit, "time limit")
    if seconds < 0:
        raise InputError(f"time limit must be 0 or more seconds, not {shown(time_limit)}")
    return float(min(seconds, _LONGEST_SECONDS))


def _positions(start: Result | Iterable[int] | None) -> tuple[int, ...]:
    if start is None:
        return ()
    if isinstance(start, Result):
        return start.edges
    # A mapping or a Series has values for its keys, and iterating would give only one of the two.
    if hasattr(start, "items") or not is_listing(start):
        raise InputError(f"start must be a Result or edge positions, not {shown(start)}")
    positions = tuple(start)
    # One sample of each type is enough, and testing an abstract class is slow.
    for sample in dict(zip(map(type, positions), positions, strict=True)).values():
        if not _is_whole(sample):
            raise InputError(f"start: {shown(sample)} is not an edge position, counted from 0")
    return tuple(map(int, positions))
