"""`demandmatch generate`: writes an instance of a random family, a gap family or the reduction."""

from argparse import Namespace

from demandmatch.cli.console import ExitStatus
from demandmatch.cli.export import write_model
from demandmatch.cli.files import check_output
from demandmatch.formats.instances.dimacs import read_dimacs
from demandmatch.formats.own.saving import MODEL_KINDS
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.problems import gaps
from demandmatch.problems.families import FAMILIES, HYPERGRAPH_FAMILIES, random_family
from demandmatch.problems.stable_set import reduce_stable_set

GAP_FAMILIES = {
    "tree-gap": gaps.tree_gap,
    "triangle-gap": gaps.triangle_gap,
    "bipartite-gap": gaps.bipartite_gap,
    "hypergraph-gap": gaps.hypergraph_gap,
}
NAMES = (*FAMILIES, *HYPERGRAPH_FAMILIES, *GAP_FAMILIES, "stable-set")


def run(arguments: Namespace) -> int:
    """Write the generated instance, and return the exit status."""
    if arguments.family not in NAMES:
        names = ", ".join(NAMES)
        raise InputError(f"there is no family {shown(arguments.family)}; choose from {names}")
    check_output(arguments, MODEL_KINDS)
    write_model(_instance(arguments), arguments.output)
    return ExitStatus.SUCCESS


def _instance(arguments: Namespace) -> Instance:
    if arguments.family in (*FAMILIES, *HYPERGRAPH_FAMILIES):
        _allow_only(arguments, "edges", "seed")
        edges = 1000 if arguments.edges is None else arguments.edges
        return random_family(arguments.family, edges, arguments.seed or 0)
    if arguments.family in GAP_FAMILIES:
        _allow_only(arguments, "k")
        usual = 3 if arguments.family == "hypergraph-gap" else 10
        return GAP_FAMILIES[arguments.family](usual if arguments.k is None else arguments.k)
    _allow_only(arguments, "graph")
    if arguments.graph is None:
        raise InputError("stable-set needs a graph in DIMACS format: give it with --graph FILE")
    return reduce_stable_set(read_dimacs(arguments.graph)).instance


def _allow_only(arguments: Namespace, *options: str) -> None:
    for option in ("edges", "seed", "k", "graph"):
        if option not in options and getattr(arguments, option) is not None:
            takes = " and ".join(f"--{name}" for name in options)
            raise InputError(
                f"--{option} does not apply to {arguments.family}, which takes {takes}"
            )
