"""`save`, `load` and `export`: results and models, to and from files."""

from dataclasses import replace

from demandmatch.formats import edge_rows
from demandmatch.formats.json_text import Fields, document_lines, parse_json
from demandmatch.formats.models import lp_lines, mps_lines, precision_notes
from demandmatch.formats.node_link import node_link_lines
from demandmatch.formats.output import output_kind, write_text
from demandmatch.formats.results import parse_result, result_members
from demandmatch.formats.source import FilePath, open_source
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.result import Result

ANSWER_KINDS = ("json", *edge_rows.KINDS)
MODEL_KINDS = ("lp", "mps", "json")


def save(result: Result, path: FilePath) -> None:
    """Write a result with its certificate (.json), or its rows (.csv, .tsv, .xlsx)."""
    kind = output_kind(path, ANSWER_KINDS)
    if kind == "json":
        write_text(path, document_lines(result_members(result)))
    elif result.instance is None:
        raise InputError("this result was loaded without its instance, so it has no rows to write")
    else:
        edge_rows.write_rows(path, kind, result.instance, result.edges)


def load(path: FilePath, instance: Instance | None = None) -> Result:
    """The claims of a result file, which `check` verifies. Its instance gives it rows and pairs."""
    source = open_source(path)
    result = parse_result(Fields(parse_json(source, unique_keys=True), source.name))
    if instance is not None:
        if result.digest != instance.digest:
            raise InputError(f"{source.name}: the result belongs to another instance")
        if not all(0 <= e < instance.edge_count for e in result.edges):
            raise InputError(f"{source.name}: the result lists an edge that the instance lacks")
    return replace(result, instance=instance)


def export(instance: Instance, path: FilePath) -> list[str]:
    """Write the integer program (.lp, .mps) or the instance (.json); return any warnings."""
    kind = output_kind(path, MODEL_KINDS)
    lines = {"lp": lp_lines, "mps": mps_lines, "json": node_link_lines}[kind]
    write_text(path, lines(instance))
    return [] if kind == "json" else precision_notes(instance)
