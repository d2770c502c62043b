"""The integer program in a process of its own, where CBC can print, hang or crash in safety."""

import json
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.model.errors import MissingExtraError, UndecidedError
from demandmatch.model.instance import Instance
from demandmatch.relaxation.mip_model import MISSING, answers

_EXIT_MISSING = 40
_GRACE_SHARE, _GRACE_SECONDS = 0.05, 0.7


def solve_mip(instance: Instance, time_limit: float | None = None) -> tuple[int, ...]:
    """The best demand matching that CBC finds, checked exactly; the empty one if time runs out.

    Its status and its bound are not proofs, so they are not returned. If it fails without any
    answer, that is an `UndecidedError`. Ctrl-C ends its process, and is passed on.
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
        last_words = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2][:200]
    if status == _EXIT_MISSING:
        raise MissingExtraError(last_words)
    if not found and (status or time_limit is None):
        cause = (
            f"ended with status {status} ({last_words or 'no message'})" if status else "gave up"
        )
        raise UndecidedError(f"CBC {cause} before it had an answer; use the method auto or exact")
    edges = tuple(max(found, key=lambda chosen: total_profit(instance, chosen), default=()))
    check_feasible(instance, edges)
    return edges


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
    threading.Thread(target=_end_with_parent, daemon=True).start()
    folder = Path(sys.argv[1])
    instance, deadline = pickle.loads((folder / "request").read_bytes())
    try:
        with (folder / "answers").open("w") as file:
            for edges in answers(instance, deadline):
                print(json.dumps(edges), file=file, flush=True)
    except MissingExtraError as error:
        print(error, file=sys.stderr)
        sys.exit(_EXIT_MISSING)


def _end_with_parent() -> None:
    """The parent never writes to standard input, and it closes even if the parent is killed."""
    os.read(0, 1)
    os._exit(1)
