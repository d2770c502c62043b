"""An instance from an LP or MPS file whose variables are all binary."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from typing import Literal

from demandmatch.formats.files.source import Source
from demandmatch.formats.models.lp import HEADING, SENSE, parse_lp
from demandmatch.formats.models.mps import parse_mps
from demandmatch.formats.models.program import ModelSyntaxError
from demandmatch.formats.models.translation import Translation
from demandmatch.formats.models.writing import ENDS_COMMENT
from demandmatch.model.description import Wording, counted
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import exact
from demandmatch.model.origin import Origin

_LP_START = re.compile(
    rf"\s*+(?:\\[^\r\n]*+\s*+)*+{SENSE}(?:[ \t]*+([\r\n\\])|[ \t])", re.IGNORECASE
)
_MPS_START = re.compile(
    r"\s*+(?:\*[^\r\n]*+\s*+)*+(?:(?:NAME|OBJSENSE?|OBJNAME)\b[^\r\n]*+\s*+"
    r"(?:(?!ROWS|NAME|OBJ)\S++[ \t]*+[\r\n]\s*+)?(?:\*[^\r\n]*+\s*+)*+){0,3}ROWS[ \t]*+[\r\n]"
)
_ENDS = re.compile(rf"^[\\*] {ENDS_COMMENT} (\S+):(.*)", re.MULTILINE)


def model_format(source: Source) -> Literal["lp", "mps"] | None:
    """The format of a model file, told by its first lines; None for any other file."""
    if source.kind != "text":
        return None
    if start := _LP_START.match(source.text):
        # A table's first heading may be `max` too, but no line of it is `End`.
        headings = (found.lastgroup for found in HEADING.finditer(source.text))
        return "lp" if start[1] or "end" in headings else None
    return "mps" if _MPS_START.match(source.text) else None


def read_model(source: Source) -> Instance:
    """The instance of a model file, with the file's names for its edges and nodes."""
    name, log, text = source.name, source.hints.log, re.sub("\r\n?", "\n", source.text)
    try:
        program = parse_lp(text) if model_format(source) == "lp" else parse_mps(text, name, log)
    except ModelSyntaxError as error:
        raise InputError(f"{name}, line {error.line}: {error}") from None
    translation = Translation(program, name)
    _restore_ends(translation, text)
    instance, naming = translation.instance(), translation.naming()
    added = range(len(naming.variables), instance.edge_count)
    names = [*naming.variables, *(naming.edge_name(instance, e) for e in added)]
    worth = "cost" if instance.costs else "profit"
    origin = Origin(
        ("variable", worth), (names, translation.objective()), {worth: 1}, naming=naming
    )
    wording = Wording(
        subject=counted(len(naming.variables), "binary variable", naming.variables),
        goal=f"{'maximize' if program.maximize else 'minimize'} the objective",
        limits=counted(len(program.rows), "row", [row.name for row in program.rows]),
    )
    return replace(instance, origin=origin, wording=wording, notes=log.close())


def _restore_ends(translation: Translation, text: str) -> None:
    """Follow the comments in which `export` keeps what a model cannot say, for the digest's sake.

    They order an edge's ends, and add those of demand 0 or at an unlimited node. Neither changes
    the problem, and a comment that would is ignored, as any other comment is.
    """
    listed: dict[str, list[str]] = {}
    for found in _ENDS.finditer(text):
        listed.setdefault(found[1], []).extend(found[2].split())
    node_of = {row.name: row.node for row in translation.rows}
    first_unlimited = len(translation.labels)
    for variable, words in listed.items():
        if (edge := translation.program.position.get(variable)) is None:
            continue
        old, new = translation.ends[edge], {}
        for row, _, amount in (word.partition("=") for word in words):
            with suppress(InputError):
                demand = exact(amount or 0, row)
                if row not in node_of and amount:
                    node_of[row] = translation.add_node(row, 0, math.inf)
                node = node_of.get(row, -1)
                if node in old or (
                    amount and demand >= 0 and (node >= first_unlimited or not demand)
                ):
                    new[node] = old.get(node, demand)
        translation.ends[edge] = new | old
