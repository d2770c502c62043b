"""The prose of `--help`."""

from typing import NamedTuple


class Help(NamedTuple):
    """One command's line in the list, its usage, and the text below its options."""

    summary: str
    usage: str
    epilog: str


ABOUT = """\
Demand matching: choose the edges of most total profit whose demands fit the
capacity of every node. Each answer comes with a checked bound on the best."""

EXAMPLES = """\
examples:
  demandmatch solve flows.csv --capacities ports.csv -o result.json
  demandmatch check flows.csv result.json --capacities ports.csv
  demandmatch export network.json -o model.lp
  demandmatch check network.json gurobi.sol --max-gap 1%
  demandmatch solve --help

exit status:
  0 success, 1 a checked claim is refuted, 2 bad usage or unreadable input,
  3 undecided within the limits"""

_SOLVE = """\
methods:
  auto              a fast search with a certified bound
  exact             branch and bound, to a certificate of optimality
  greedy            edges by falling profit per demand
  local-ratio       factor 3 on every graph
  rounding          Theorems 4.2 and 4.3: factor 3.5, or 3 if bipartite
  randomized        Theorems 4.4 and 4.5: factor 3, and 2.764 in expectation
                    if simple and bipartite
  derandomized      the same factors on every run
  cardinality       Theorems 5.1 and 5.2, for equal profits: factor 3 or 2.5
  randomized-alone, derandomized-alone, cardinality-alone
                    the paper's algorithm by itself; the three above return
                    local-ratio's set where that is better
  configuration     after Goemans and Pan, for simple graphs: factor
                    2.914 + epsilon, or 2 + epsilon if bipartite
  hypergraph        after Parekh and Pritchard, for edges with one demand
                    and up to k ends: factor 2k
  tree-rounding     Theorem 4.1, for forests: factor 2
  tree-fptas        Theorem 6.1, for forests: factor 1 + epsilon
  tree-cardinality  Corollary 6.1, for forests with equal profits: exact
  mip               the integer program on CBC; needs the `mip` extra

Ctrl-C or SIGTERM ends a search with the best answer so far, certified.

examples:
  demandmatch solve network.json
  demandmatch solve flows.csv --capacities ports.csv -o chosen.csv
  demandmatch solve flows.csv --capacity 100 --bipartite --demand-column Mbit
  demandmatch solve items.csv --knapsack 8
  demandmatch solve players.csv --profit-column points \\
      --limit 'salary <= 32000' --limit 'count per team <= 2'
  demandmatch solve costs.csv --matrix cost --demand 1 --capacity 1 --min-load 1
  demandmatch solve large.json --time-limit 10 --gap 0.5% -o result.json"""

_CHECK = """\
SOLUTION is told by its content:
  a result or schedule file of ours, whose every claim is verified
  a solution file of CBC, python-mip, HiGHS, SCIP, GLPK, Gurobi or CPLEX, for
    INSTANCE if that is an LP or MPS file, or else for the model that
    `demandmatch export` writes
  a list of edge positions, counted from 0, or of a 0 or 1 for each edge
  lines such as `y3 1`, where y<i> is the edge at position i
  a table of the chosen rows or their ends; with a slot column, a schedule

exit status:
  0  optimal, feasible, or suboptimal (a better set is given); or
     infeasible: the answer is that no set exists, and that is proved;
     or bounded: there is no answer, and --prices prove a bound
  1  overloaded, underloaded, fractional, or invalid
  2  unreadable, or from a run that found no solution
  3  undecided within the limits
  with --max-gap: 0 if proved within it, 1 if proved outside it, else 3

examples:
  demandmatch check network.json result.json --require-certificate
  demandmatch check network.json highs.sol --time-limit 10 --max-gap 1%
  demandmatch check network.json relaxed.sol --fractional
  demandmatch check network.json --prices duals.csv"""

_EXPORT = """\
Every digit is kept. Variable y<i> is the edge at position i, from 0, so
`demandmatch check` can read any solver's answer to the model.

examples:
  demandmatch export network.json -o model.lp
  demandmatch export flows.csv --capacities ports.csv -o instance.json"""

_GENERATE = """\
random families (--edges, --seed):
  tight           multigraph; a node holds a quarter of its demand
  loose           multigraph; profits unrelated to demands
  cardinality     multigraph; every profit is 1
  switch          complete bipartite graph with heavy-tailed demands
  tree            random tree with a few large hubs
  path            one path
  hyper           edges with 2 to 4 ends; a node holds a third of its demand
integrality gaps of Section 3.1 (--k):
  tree-gap        Figure 2a: LP 2 - 1/k, optimum 1
  triangle-gap    Figure 2b: LP 3 - 3/k, optimum 1
  bipartite-gap   Figure 3: LP 5 - 5/k, optimum 2
integrality gap with k ends (--k, 1 more than a prime):
  hypergraph-gap  projective plane: LP nearly 2(k - 1 + 1/k), optimum 1
the reduction of Theorem 2.1 (--graph):
  stable-set      its optimum is twice the edges plus the largest stable set

examples:
  demandmatch generate tight --edges 10000 --seed 1 -o tight.json
  demandmatch generate triangle-gap --k 50 -o triangle.json
  demandmatch generate stable-set --graph graph.dimacs -o reduced.json"""

_EXPLAIN = """\
The page needs no network. It shows the answer as a picture, how full the nodes
are, and what more capacity would earn. On a small instance it also walks
through the paper's steps. ANSWER is a saved result, a schedule, or any other
answer that `check` reads; an overload is marked, and the status is then 1.

examples:
  demandmatch explain network.json -o report.html
  demandmatch explain network.json highs.sol -o report.html"""

_SCHEDULE = """\
Each slot is a demand matching, and profits play no part. A proved lower bound
on the number of slots comes with it.

examples:
  demandmatch schedule flows.csv --capacities ports.csv -o slots.csv
  demandmatch schedule network.json --json"""

_VERIFIER = """\
The script is the formally proved checker of results, unchanged, and a short
reader of plain JSON. It needs only Python 3.11, and is meant to be read.

examples:
  demandmatch verifier -o verify.py
  python -I -S verify.py network.json result.json"""

_COMPILE = """\
Otherwise the first search that needs a kernel compiles it. They are kept in
the install and in the user's cache folder, or in DEMANDMATCH_CACHE_DIR alone.

examples:
  demandmatch compile
  DEMANDMATCH_CACHE_DIR=/opt/kernels demandmatch compile"""

COMMANDS = {
    "solve": Help("find a good set of edges, and prove how good", "INSTANCE [options]", _SOLVE),
    "check": Help("judge any solver's answer", "INSTANCE SOLUTION [options]", _CHECK),
    "export": Help("write the model for another solver", "INSTANCE -o FILE [options]", _EXPORT),
    "generate": Help("write an instance of a known family", "FAMILY [options] -o FILE", _GENERATE),
    "explain": Help(
        "show an answer on one HTML page", "INSTANCE [ANSWER] -o FILE [options]", _EXPLAIN
    ),
    "schedule": Help("put every edge into one of few time slots", "INSTANCE [options]", _SCHEDULE),
    "verifier": Help("write the proved checker as one script", "-o FILE", _VERIFIER),
    "compile": Help("compile the kernels ahead of time, as for an image", "", _COMPILE),
}
