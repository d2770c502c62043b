"""`demandmatch verifier`: writes the proved checker as one stand-alone script."""

from argparse import Namespace

from demandmatch import __version__
from demandmatch.cli.console import ExitStatus, note
from demandmatch.formats.files.output import output_kind, write_text
from demandmatch.verdicts.verifier.assembly import verifier_text


def run(arguments: Namespace) -> int:
    """Write the stand-alone verifier, and return the exit status."""
    output_kind(arguments.output, ("py",))
    write_text(arguments.output, [verifier_text(__version__)])
    note(f"wrote {arguments.output}; run: python -I -S {arguments.output} INSTANCE RESULT")
    return ExitStatus.SUCCESS
