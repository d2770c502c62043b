"""`demandmatch export`: writes the instance as a model for another solver, or as JSON."""

from argparse import Namespace

from demandmatch.cli.console import ExitStatus, note
from demandmatch.cli.files import check_output, read_instance
from demandmatch.formats.own.saving import MODEL_KINDS, export
from demandmatch.model.description import counted
from demandmatch.model.instance import Instance


def run(arguments: Namespace) -> int:
    """Write the model, and return the exit status."""
    check_output(arguments, MODEL_KINDS)
    instance = read_instance(arguments)
    note(f"read {instance.description}")
    write_model(instance, arguments.output, arguments.minimize)
    return ExitStatus.SUCCESS


def write_model(instance: Instance, path: str, minimize: bool = False) -> None:
    """Export the instance, and print its size and any warnings as notes."""
    warnings = export(instance, path, minimize=minimize)
    edges = counted(instance.edge_count, instance.naming.edge_noun)
    note(f"wrote {path}: {counted(instance.node_count, instance.naming.node_noun)}, {edges}")
    for warning in warnings:
        note(warning)
