"""The commands' options and help. Nothing heavy is imported here, so `--help` is instant."""

import argparse
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal, DecimalException
from typing import Any, NoReturn

from demandmatch import __version__
from demandmatch.cli import texts
from demandmatch.cli.console import ExitStatus, complain, note, show_pieces

COLUMN_ROLES = (
    *("source", "target", "demand", "source_demand", "target_demand", "profit", "cost", "required"),
    *("node", "capacity", "min_load", "side"),
)
_COLUMN_HELP = {
    "source_demand": "the demand at the source, where the two ends differ",
    "target_demand": "the demand at the target",
    "cost": "a cost, which is to be least, in place of the profit",
    "required": "yes or no: whether the edge must be taken",
    "min_load": "a node's least load",
}


class _KeepLast(argparse.Action):
    """Stores an option's value, and says so if that replaces an earlier one."""

    def __call__(self, parser: Any, namespace: Any, value: Any, option: str | None = None) -> None:
        if option is not None and self.dest in parser.given:
            note(f"{option} was given more than once, and its last value counts: {value!r}")
        parser.given.add(self.dest)
        setattr(namespace, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(formatter_class=formatter, allow_abbrev=False, **settings)
        self.given: set[str] = set()
        self.register("action", None, _KeepLast)

    def error(self, message: str) -> NoReturn:
        complain(f"error: {message}\n{self.format_usage()}See `{self.prog} --help`.")
        raise SystemExit(ExitStatus.UNUSABLE)

    def print_help(self, file: object = None) -> None:
        show_pieces([self.format_help()])


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """The parsed command line. A usage error or `--help` ends the process."""
    parser = _Parser(prog="demandmatch", description=texts.ABOUT, epilog=texts.EXAMPLES)
    parser.add_argument("--version", action="version", version=f"demandmatch {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    declarations = (_solve, _check, _export, _generate, _explain, _schedule, _verifier, _compile)
    for declare, (name, text) in zip(declarations, texts.COMMANDS.items(), strict=True):
        command = commands.add_parser(
            name,
            prog=f"demandmatch {name}",
            usage=f"%(prog)s {text.usage}",
            help=text.summary,
            description=f"{text.summary[0].upper()}{text.summary[1:]}.",
            epilog=text.epilog,
        )
        declare(command)
    if not argv or argv[0] not in commands.choices:
        parser.parse_args(argv)
        parser.error(f"choose a command: {', '.join(commands.choices)}")
    # Only a command's own parser takes its files on either side of an option.
    named = argparse.Namespace(command=argv[0])
    return commands.choices[argv[0]].parse_intermixed_args(argv[1:], named)


def _solve(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("--method", default="auto", metavar="NAME", help="see below; default: auto")
    _time_limit(parser, "without it, the effort grows with the size")
    _threads(parser)
    option("--gap", type=_gap, metavar="G", help="stop at this proved gap: 0.01 or 1%%")
    option(
        "--epsilon",
        type=_share,
        metavar="E",
        help="accuracy of tree-fptas and configuration; default: 0.01",
    )
    _seed(parser)
    option("--start", metavar="SOLUTION", help="an answer to improve on, in any form `check` reads")
    _chosen_column(parser)
    _output(parser, "the result with its certificate (.json), or its rows (.csv, .tsv, .xlsx)")
    option("--json", action="store_true", help="print the result file in place of the summary")
    _instance(parser)


def _check(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    _instance(parser)
    option("solution", nargs="?", metavar="SOLUTION", help="the answer; see below")
    _time_limit(parser, "for checking a certificate, or finding a bound of our own")
    _threads(parser)
    _chosen_column(parser)
    option("--max-gap", type=_gap, metavar="G", help="let the exit status say if it is within G")
    option("--fractional", action="store_true", help="judge a solution of the LP relaxation")
    option(
        "--prices",
        nargs="?",
        const=True,
        metavar="FILE",
        help="take the bound from these node prices; with no FILE, SOLUTION holds the prices",
    )
    option(
        "--require-certificate",
        action="store_true",
        help="refuse any answer but a result or schedule file of ours",
    )
    option("--json", action="store_true", help="print the report as JSON")


def _export(parser: argparse.ArgumentParser) -> None:
    _output(parser, "the model (.lp, .mps) or the instance (.json)", required=True)
    parser.add_argument(
        "--minimize", action="store_true", help="negate the objective, for MPS in GLPK, CBC or PuLP"
    )
    _instance(parser)


def _generate(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("family", metavar="FAMILY", help="see below")
    _output(parser, "the instance (.json) or its model (.lp, .mps)", required=True)
    option("--edges", type=int, metavar="M", help="size of a random family; default: 1000")
    option("--seed", type=int, metavar="N", help="seed of a random family; default: 0")
    option(
        "-k", "--k", type=int, metavar="K", help="parameter of a gap family; default: 10, or 3 ends"
    )
    option("--graph", metavar="FILE", help="the DIMACS graph for stable-set")


def _explain(parser: argparse.ArgumentParser) -> None:
    _output(parser, "the page (.html)", required=True)
    _time_limit(parser, "for the search")
    _threads(parser)
    _chosen_column(parser)
    _seed(parser)
    _instance(parser)
    parser.add_argument("answer", nargs="?", metavar="ANSWER", help="see below; default: our own")


def _schedule(parser: argparse.ArgumentParser) -> None:
    _time_limit(parser, "without it, the effort grows with the size")
    _seed(parser)
    _output(parser, "the schedule (.json), or your rows with a slot column (.csv, .tsv, .xlsx)")
    parser.add_argument(
        "--json", action="store_true", help="print the schedule file in place of the summary"
    )
    _instance(parser)


def _verifier(parser: argparse.ArgumentParser) -> None:
    _output(parser, "the script (.py)", required=True)


def _compile(_: argparse.ArgumentParser) -> None:
    """It has no options."""


def _time_limit(parser: argparse.ArgumentParser, remark: str) -> None:
    parser.add_argument("--time-limit", metavar="S", help=f"seconds; {remark}")


def _threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threads", type=int, metavar="N", help="the most to keep busy; default: the usable cores"
    )


def _chosen_column(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--chosen-column", metavar="NAME", help="the answer's column that flags the chosen rows"
    )


def _seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")


def _output(parser: argparse.ArgumentParser, what: str, required: bool = False) -> None:
    parser.add_argument("-o", "--output", required=required, metavar="FILE", help=f"write {what}")


def _instance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "instance",
        metavar="INSTANCE",
        help="node-link JSON, GraphML, or a table (CSV, TSV, xlsx) with the columns source, "
        "target, demand and profit; or an LP or MPS model with binary variables. It may be gzipped",
    )
    option = parser.add_argument_group("reading the instance").add_argument
    option(
        "--capacities",
        action="append",
        metavar="FILE",
        help="a table with the columns node and capacity; may be repeated",
    )
    option("--capacity", metavar="N", help="the capacity of every node not listed; may be inf")
    option("--min-load", metavar="N", help="the least load of every node not listed; may be full")
    for side in ("source", "target"):
        option(f"--{side}-capacity", metavar="N", help=f"as --capacity, for the {side}s")
        option(f"--{side}-min-load", metavar="N", help=f"as --min-load, for the {side}s")
    option("--demand", metavar="N", help="the demand wherever none is given")
    option("--most-pairs", action="store_true", help="as many edges as possible, then the best")
    option("--bipartite", action="store_true", help="source 3 and target 3 are two nodes")
    option("--header", metavar="A,B,...", help="the headings of a table that has none")
    option(
        "--matrix",
        choices=("demand", "profit", "cost"),
        help="the table is a matrix of these, from rows to columns; an empty cell is no edge",
    )
    option(
        "--labels",
        choices=("both", "rows", "columns", "none"),
        help="which of a matrix's rows and columns have labels, where that is in doubt",
    )
    for name, what in (
        ("skip", "to leave out"),
        ("keep", "that counts, though it is like a total"),
    ):
        text = f"a row or column {what}; may be repeated"
        option(f"--{name}", action="append", metavar="NAME", help=text)
    option("--knapsack", metavar="N", help="the table lists items for one knapsack of capacity N")
    option(
        "--limit",
        action="append",
        dest="limits",
        metavar="LIMIT",
        help="a bound on the chosen rows, which then need no source or target: 'salary <= 32000', "
        "'count per team <= 2', 'ram per host <= hosts.csv[ram]'; may be repeated",
    )
    option("--encoding", metavar="NAME", help="a code page, such as cp1251")
    option("--decimal", metavar="MARK", help="'.' or ',', where a table leaves it open")
    option("--sheet", metavar="NAME", help="the sheet of an xlsx file that has the edges")
    option = parser.add_argument_group("naming its columns or attributes").add_argument
    for role in COLUMN_ROLES:
        flag = f"--{role.replace('_', '-')}-column"
        option(flag, metavar="NAME", help=_COLUMN_HELP.get(role, f"the {role}"))


def _gap(text: str) -> str:
    """A gap of 100% allows any answer, and a bare 1 is more often meant as 1%."""
    with suppress(DecimalException):
        if Decimal(text) == 1:
            note(f"a gap of {text} means 100%; for one percent, write 1% or 0.01")
    return _share(text)


def _share(text: str) -> str:
    """A number, which may be given as a percentage. The library says if it is none."""
    try:
        sign, digits, exponent = Decimal(text.removesuffix("%")).as_tuple()
        if text.endswith("%") and isinstance(exponent, int):
            return str(Decimal((sign, digits, exponent - 2)))
    except DecimalException:
        pass
    return text
