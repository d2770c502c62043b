"""The `demandmatch` command. Each subcommand is the `run` function of the module of its name."""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from demandmatch.cli.arguments import parse_arguments
from demandmatch.cli.console import ExitStatus, complain, note, sigterm_as_ctrl_c
from demandmatch.model.errors import AssumptionWarning, DemandMatchError, UndecidedError
from demandmatch.model.threads import thread_limit


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. Every failure becomes one message."""
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
        command = import_module(f"{__name__}.{arguments.command}")
        threads = thread_limit(getattr(arguments, "threads", None))
        # The commands print their notes, and the warnings would only repeat some.
        with sigterm_as_ctrl_c(), warnings.catch_warnings(), threads:
            warnings.simplefilter("ignore", AssumptionWarning)
            warnings.showwarning = lambda message, *_, **__: note(str(message))
            return int(command.run(arguments))
    except SystemExit as request:
        return int(request.code or 0)
    except KeyboardInterrupt:
        complain("interrupted before there was an answer")
        return ExitStatus.INTERRUPTED
    except UndecidedError as error:
        complain(f"undecided: {error}")
        return ExitStatus.UNDECIDED
    except MemoryError:
        complain("undecided: there is not enough memory")
        return ExitStatus.UNDECIDED
    except DemandMatchError as error:
        complain(f"error: {error}")
        return ExitStatus.UNUSABLE
    except Exception as error:
        if os.environ.get("DEMANDMATCH_DEBUG"):
            raise
        # Python's own exit status for a crash is 1, which a pipeline would take for a refutation.
        complain(f"internal error: {error!r}; set DEMANDMATCH_DEBUG=1 to see where")
        return ExitStatus.UNDECIDED
