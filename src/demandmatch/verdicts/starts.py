"""Reads an answer in any form as the initial solution of a search."""

from collections.abc import Sequence

from demandmatch.formats.answers.answer import Answer, NoSet
from demandmatch.formats.answers.reading import read_answer
from demandmatch.formats.files.source import Source
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.results.result import Result
from demandmatch.verdicts.sets import chosen_edges


def read_start(instance: Instance, source: Source) -> tuple[Sequence[int], tuple[str, ...]]:
    """The edges of the answer in this file, and the notes on reading them."""
    log, edges = source.hints.log, None
    try:
        answer = read_answer(instance, source)
        log.close()
        if isinstance(answer, Answer):
            edges = chosen_edges(instance, answer)
    except Rejected as fault:
        raise InputError(f"the start cannot be used: {fault}") from None
    if isinstance(answer, Result):
        edges = list(answer.edges)
        if answer.profit is None:
            log.note(f"{source.name} holds no set, so the search starts without one")
        elif answer.digest != instance.digest:
            log.note(
                f"{source.name} is the result of another instance; only its edge positions are used"
            )
    if edges is None:
        kind = "a claim that none is feasible" if isinstance(answer, NoSet) else "a schedule"
        raise InputError(f"{source.name}: the start is {kind}, not a set of edges")
    return edges, log.close()
