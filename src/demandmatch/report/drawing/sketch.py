"""What a picture says, apart from where things go. Any two looks differ by more than colour."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

INK, MUTED, FAINT, PAPER = "#1b2430", "#566170", "#8793a1", "#ffffff"
BLUE, PALE_BLUE, TRACK = "#1d5fb8", "#e9f1fc", "#d9dfe7"
VIOLET, COPPER, BRONZE, RED = "#7a3fb0", "#b4541a", "#6f6212", "#c81e3c"


class Pen(NamedTuple):
    """The look of an edge."""

    colour: str
    width: float
    dashes: tuple[float, ...] = ()


class Border(NamedTuple):
    """The look of a node."""

    outline: str = FAINT
    width: float = 1.2
    fill: str = PAPER
    text: str = INK
    radius: float = 8


class NodeMark(NamedTuple):
    name: str
    detail: str
    frame: Border
    tooltip: str
    gauge: float | None = None
    """How full the node is, from 0 to 1."""


class EdgeMark(NamedTuple):
    source: int
    target: int
    pen: Pen
    label: str = ""
    tooltip: str = ""
    arrows: tuple[int, ...] = ()
    """The ends that it points at."""


@dataclass(frozen=True)
class Sketch:
    description: str
    nodes: Mapping[int, NodeMark]
    edges: Mapping[int, EdgeMark]
    meanings: Mapping[Pen | Border, str]

    @property
    def legend(self) -> dict[Pen | Border, str]:
        """The meanings of the looks that occur."""
        used = {*(m.frame for m in self.nodes.values()), *(m.pen for m in self.edges.values())}
        return {look: meaning for look, meaning in self.meanings.items() if look in used}
