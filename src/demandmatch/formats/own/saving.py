"""`save`, `load` and `export`: answers and models, to and from files."""

from dataclasses import replace

from demandmatch.formats.answers import edge_rows
from demandmatch.formats.files.json_text import parse_json
from demandmatch.formats.files.output import output_kind, write_text
from demandmatch.formats.files.source import FilePath, collector_paused, open_source
from demandmatch.formats.instances.node_link_writing import node_link_lines
from demandmatch.formats.models.cautions import cautions
from demandmatch.formats.models.writing import lp_lines, mps_lines
from demandmatch.formats.own.reading import parse_answer
from demandmatch.formats.own.writing import answer_lines
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance, require_instance
from demandmatch.model.numbers import shown
from demandmatch.results.result import Result
from demandmatch.results.schedule import Schedule

ANSWER_KINDS = ("json", *edge_rows.KINDS)
MODEL_KINDS = ("lp", "mps", "json")


def save(answer: Result | Schedule, path: FilePath) -> None:
    """Write a result or schedule with its proof (.json), or its rows (.csv, .tsv, .xlsx).

    A name that ends in .gz is gzipped. The file is written whole or not at all.
    """
    if not isinstance(answer, Result | Schedule):
        raise InputError(f"expected a result or a schedule to save, found {shown(answer)}")
    kind = output_kind(path, ANSWER_KINDS)
    if kind == "json":
        write_text(path, answer_lines(answer))
    elif answer.instance is None:
        raise InputError("this answer was loaded without its instance, so it has no rows to write")
    elif isinstance(answer, Result):
        edge_rows.write_rows(path, kind, answer.instance, answer.edges)
    else:
        edges = range(answer.instance.edge_count)
        edge_rows.write_rows(path, kind, answer.instance, edges, answer.slot_of())


def load(path: FilePath, instance: Instance | None = None) -> Result | Schedule:
    """The claims of a result or schedule file, which `check` verifies.

    With its instance, the answer can give its rows and pairs.
    """
    source = open_source(path)
    log = source.hints.log
    with collector_paused():
        answer = parse_answer(parse_json(source), source.name, log)
    answer = replace(answer, notes=(*answer.notes, *log.close()))
    if instance is None:
        return answer
    if answer.digest != require_instance(instance).digest:
        raise InputError(f"{source.name}: the answer belongs to another instance")
    if isinstance(answer, Result):
        fits = all(0 <= e < instance.edge_count for e in answer.edges)
    else:
        fits = sorted(e for slot in answer.slots for e in slot) == list(range(instance.edge_count))
    if not fits:
        raise InputError(f"{source.name}: its edges are not those of the instance")
    return replace(answer, instance=instance)


def export(instance: Instance, path: FilePath, *, minimize: bool = False) -> list[str]:
    """Write the integer program (.lp, .mps) or the instance (.json); return any warnings.

    With `minimize` the objective is the negated profit, for solvers that only minimize an MPS file.
    Costs are always minimized.
    """
    require_instance(instance)
    kind = output_kind(path, MODEL_KINDS)
    if kind == "json":
        write_text(path, node_link_lines(instance))
        return []
    minimize = minimize or instance.costs
    write_text(path, (lp_lines if kind == "lp" else mps_lines)(instance, minimize))
    return cautions(instance, unread_sense=kind == "mps" and not minimize)
