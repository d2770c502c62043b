"""The guard that keeps code written for graphs away from edges with another number of ends.

In an instance that is no graph, `GRAPH_ONLY` stands in place of the columns `source`, `target` and
`demand`. Any use of it raises `PreconditionError`, so nothing can look at two ends of an edge and
overlook a third.
"""

from typing import Any, NoReturn

from demandmatch.model.errors import PreconditionError


class _GraphOnly:
    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise PreconditionError(
            "this needs a graph, but the instance has an edge that does not have exactly two ends"
        )

    __getitem__ = __iter__ = __len__ = __bool__ = __contains__ = __array__ = _refuse
    __add__ = __radd__ = __reversed__ = index = count = _refuse

    def __reduce__(self) -> str:
        return "GRAPH_ONLY"


GRAPH_ONLY: Any = _GraphOnly()
