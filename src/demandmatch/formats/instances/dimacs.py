"""Graphs in the DIMACS format: a line `p edge NODES EDGES`, then `e U V` for each edge."""

from demandmatch.formats.files.source import FilePath, open_source
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown
from demandmatch.witnesses.reduction import PlainGraph

MAX_NODES = 5_000_000
"""Isolated nodes take no room in the file, so its size is no limit on them."""

_HEADERS = (["p", "edge"], ["p", "edges"], ["p", "col"])


def read_dimacs(path: FilePath) -> PlainGraph:
    """The simple graph on the nodes 1 to NODES. An edge that is listed both ways counts once."""
    source = open_source(path)
    lines = [
        (f"{source.name}, line {number}", words)
        for number, line in enumerate(source.text.splitlines(), 1)
        if (words := line.split()) and not words[0].startswith(("c", "#", "%"))
    ]
    if not lines:
        raise InputError(f"{source.name}: there is no line 'p edge NODES EDGES'")
    place, words = lines[0]
    nodes, promised = _two_numbers(place, words, words[:2] in _HEADERS, "p edge NODES EDGES")
    if nodes > MAX_NODES:
        raise InputError(f"{place}: {nodes:,} nodes are past the limit of {MAX_NODES:,}")
    edges = dict.fromkeys(_edge(place, words, nodes) for place, words in lines[1:])
    if promised not in (len(edges), len(lines) - 1):
        raise InputError(
            f"{place}: {promised:,} edges are announced, but {len(lines) - 1:,} follow; "
            "is the file cut short?"
        )
    return PlainGraph(tuple(range(1, nodes + 1)), tuple(edges))


def _edge(place: str, words: list[str], nodes: int) -> tuple[int, int]:
    u, v = sorted(_two_numbers(place, words, words[0] == "e", "e U V"))
    if u < 1 or v > nodes:
        raise InputError(f"{place}: there is no node {v if u else u}; they run from 1 to {nodes}")
    if u == v:
        raise InputError(f"{place}: a self-loop at node {u}")
    return u, v


def _two_numbers(place: str, words: list[str], starts_right: bool, form: str) -> tuple[int, int]:
    """The numbers that end a line of this form."""
    numeric = all(word.isascii() and word.isdigit() and len(word) < 19 for word in words[-2:])
    if not (starts_right and numeric and len(words) == len(form.split())):
        raise InputError(f"{place}: expected '{form}', found {shown(' '.join(words))}")
    return int(words[-2]), int(words[-1])
