"""From the pieces, however far the search has come with them, to one set and one certificate."""

from collections.abc import Sequence

import numpy as np

from demandmatch.model.certificates import Certificate, Part, Sum
from demandmatch.model.solving import Ending
from demandmatch.search.bounds.rough import Bound, price_proof, rough_rates
from demandmatch.search.claims import Claim
from demandmatch.search.columns import Columns, Ints
from demandmatch.search.plan.pieces import Piece
from demandmatch.search.plan.watch import Watch
from demandmatch.search.sets.greedy import completed


def answer(columns: Columns, pieces: Sequence[Piece], watch: Watch) -> Claim:
    if watch.refutation is not None:
        return Claim((), watch.refutation, None, watch.interrupted, found=False, ended="proved")
    _serve([piece for piece in pieces if not (piece.best_bound and len(piece.chosen))], columns)
    bounds = [(piece.edges, piece.best_bound) for piece in pieces if piece.best_bound]
    if unreached := [piece for piece in pieces if not piece.best_bound]:
        edges = _joined(unreached)
        bounds.append((edges, price_proof(columns, edges, rough_rates(columns, edges))))
    certificate, watch.bound = _certificate(bounds)
    watch.report(last=True)
    found = not watch.unserved
    chosen = np.sort(np.concatenate([p.chosen for p in pieces])) if found and pieces else None
    return Claim(
        edges=() if chosen is None else tuple(chosen.tolist()),
        certificate=certificate,
        bound=watch.bound,
        interrupted=watch.interrupted,
        found=found,
        ended=_ending(watch),
        check_seconds=sum(bound.check_seconds for _, bound in bounds),
    )


def _joined(pieces: Sequence[Piece]) -> Ints:
    return np.sort(np.concatenate([piece.edges for piece in pieces]))


def _serve(pieces: Sequence[Piece], columns: Columns) -> None:
    """One greedy pass over the open pieces that no search has reached, or found a set for."""
    if not (pieces := [piece for piece in pieces if piece.is_open]):
        return
    edges = _joined(pieces)
    merit = rough_rates(columns, edges).merit(columns, edges)
    chosen = completed(columns, edges, edges[columns.required[edges]], merit)
    is_chosen, load = np.zeros(len(columns.profit), np.bool_), columns.loads(columns.ends(chosen))
    is_chosen[chosen] = True
    breached = (load < columns.least) | (load > columns.capacity)
    for piece in pieces:
        if not piece.component.packing:
            node, demand = columns.ends(piece.edges)
            if (breached[node] & (demand > 0)).any():
                continue
        piece.offer_set(piece.edges[is_chosen[piece.edges]])


def _certificate(bounds: Sequence[tuple[Ints, Bound]]) -> tuple[Certificate, int]:
    written = [bound.written() for _, bound in bounds]
    if len(written) == 1:
        return written[0]
    pairs = zip(bounds, written, strict=True)
    parts = tuple(Part(tuple(edges.tolist()), proof) for (edges, _), (proof, _) in pairs)
    return Sum(parts), sum(value for _, value in written)


def _ending(watch: Watch) -> Ending:
    if not watch.unserved and watch.profit == watch.bound:
        return "proved"
    if watch.interrupted:
        return "interrupt"
    if not watch.unserved and watch.meets_gap(watch.profit, watch.bound):
        return "gap"
    return "time" if watch.clock.timed else "effort"
