"""The integer program in a process of its own, where CBC can print, hang or crash in safety."""

import json
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.feasibility import check_feasible
from demandmatch.model.certificates import Cases
from demandmatch.model.errors import MissingExtraError, UndecidedError
from demandmatch.model.instance import Instance
from demandmatch.model.solving import Proposal
from demandmatch.relaxation.mip_model import MISSING, answers, best_of
from demandmatch.relaxation.mip_prices import lp_certificate
from demandmatch.relaxation.priced import priced_cases

_EXIT_MISSING = 40
_GRACE_SHARE, _GRACE_SECONDS = 0.05, 0.7


def solve_mip(instance: Instance, time_limit: float | None = None) -> tuple[int, ...]:
    """The best demand matching that CBC finds, checked exactly; the empty one if time runs out.

    Its status and its bound are not proofs, so they are not returned. If it fails without any
    answer, that is an `UndecidedError`. Ctrl-C ends its process, and is passed on.
    """
    require_plain(instance, "solve_mip")
    return best_of(instance, _run(instance, time_limit)[0]) or ()


def propose_with_certificate(
    instance: Instance, time_limit: float | None, start: Sequence[int]
) -> Proposal:
    """CBC's best solution of any instance, if it finds one, with the bound of the LP."""
    found, certificate = _run(instance, time_limit)
    certificate = certificate or priced_cases(instance, {}, 1)
    assert certificate is not None
    edges = best_of(instance, [*found, start] if start else found)
    return Proposal(edges or (), certificate, found=edges is not None)


def _run(instance: Instance, time_limit: float | None) -> tuple[list[Sequence[int]], Cases | None]:
    """The solutions that the worker finds, and any certificate.

    It gives one if there are least loads, required edges, unequal demands or other than two ends.
    """
    if sys.modules.get("mip") is None and find_spec("mip") is None:
        raise MissingExtraError(MISSING)
    deadline = math.inf if time_limit is None else time.time() + time_limit
    patience = None if time_limit is None else time_limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS
    # Labels and the user's own columns need not be picklable, and play no part.
    bare = replace(instance, labels=tuple(range(instance.node_count)), origin=None)
    with TemporaryDirectory(prefix="demandmatch-") as name:
        folder = Path(name)
        (folder / "request").write_bytes(pickle.dumps((bare, deadline)))
        (folder / "answers").touch()
        status = _run_worker(folder, patience)
        # What follows the last line break was cut short.
        found = [json.loads(line) for line in (folder / "answers").read_text().split("\n")[:-1]]
        proof = folder / "certificate"
        certificate = pickle.loads(proof.read_bytes()) if proof.exists() else None
        last_words = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2][:200]
    if status == _EXIT_MISSING:
        raise MissingExtraError(last_words)
    # Without least loads and required edges there is a set to be found.
    gave_up = time_limit is None and not (instance.min_load or instance.required)
    if not found and (status or gave_up):
        cause = (
            f"ended with status {status} ({last_words or 'no message'})" if status else "gave up"
        )
        raise UndecidedError(f"CBC {cause} before it had an answer; use the method auto or exact")
    for edges in found:
        check_feasible(instance, edges)
    return found, certificate


def _run_worker(folder: Path, patience: float | None) -> int | None:
    """The worker's exit status, or None if it had to be stopped."""
    command = [sys.executable, "-P", "-c", f"import {__name__} as m; m._work()", str(folder)]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    with (
        (folder / "log").open("wb") as log,
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=log, stderr=log, env=environment
        ) as worker,
    ):
        try:
            with suppress(subprocess.TimeoutExpired):
                return worker.wait(patience)
            return None
        finally:
            worker.kill()


def _work() -> None:
    """The worker's side: a line for each answer, so that a later crash loses nothing."""
    _end_with_parent()
    folder = Path(sys.argv[1])
    instance, deadline = pickle.loads((folder / "request").read_bytes())
    try:
        if instance.beyond_paper:
            certificate = lp_certificate(instance)
            (folder / "draft").write_bytes(pickle.dumps(certificate))
            (folder / "draft").rename(folder / "certificate")
            if certificate is not None and certificate.bound is None:
                return
        with (folder / "answers").open("w") as file:
            for edges in answers(instance, deadline):
                print(json.dumps(edges), file=file, flush=True)
    except MissingExtraError as error:
        print(error, file=sys.stderr)
        sys.exit(_EXIT_MISSING)


def _end_with_parent() -> None:
    """The parent never writes to the pipe on standard input, which closes even if it is killed.

    On Windows, a library that is being loaded looks at standard input, and hangs while a thread
    is reading that. So the pipe is moved out of the way first.
    """
    pipe = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
