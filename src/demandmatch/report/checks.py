"""A claim on the page, with what its checker said when it was run."""

from collections.abc import Callable
from typing import Literal, NamedTuple, ParamSpec

from demandmatch.model.errors import Rejected, UndecidedError

_Arguments = ParamSpec("_Arguments")


class Check(NamedTuple):
    claim: str
    checker: str
    verdict: Literal["accepted", "rejected", "undecided"]
    reason: str = ""

    @property
    def accepted(self) -> bool:
        return self.verdict == "accepted"


def checked(
    claim: str,
    checker: Callable[_Arguments, object],
    *arguments: _Arguments.args,
    **keywords: _Arguments.kwargs,
) -> Check:
    try:
        checker(*arguments, **keywords)
    except Rejected as fault:
        return Check(claim, checker.__name__, "rejected", str(fault))
    except UndecidedError as limit:
        return Check(claim, checker.__name__, "undecided", str(limit))
    return Check(claim, checker.__name__, "accepted")
