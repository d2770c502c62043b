"""`demandmatch schedule`: puts every edge into a time slot, and prints or saves the schedule."""

from argparse import Namespace

from demandmatch.applications.scheduling import schedule
from demandmatch.cli.console import ExitStatus
from demandmatch.cli.files import check_output, deliver, read_instance
from demandmatch.formats.own.saving import ANSWER_KINDS
from demandmatch.presentation.summary import command_voice, schedule_summary


def run(arguments: Namespace) -> int:
    """Deliver the schedule, and return the exit status."""
    check_output(arguments, ANSWER_KINDS)
    found = schedule(read_instance(arguments), time_limit=arguments.time_limit, seed=arguments.seed)
    deliver(arguments, found, lambda: str(schedule_summary(found, command_voice(arguments.output))))
    return ExitStatus.SUCCESS
