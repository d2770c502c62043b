"""Which edges an outside answer means."""

import json

import numpy as np
import pytest

import demandmatch as dm
from tests.samples import BEST, SAMPLES, SMALL, SOLVER_FILES, written

ROWS = (SAMPLES / "answer-rows.csv").read_text()
PAIRS = [("b", "a"), ("a", "d"), ("b", "c"), ("d", "e"), ("f", "e")]
MASK = [e in BEST for e in range(9)]


def understood(instance, answer):
    """With prices there is no search, which these tests do not need."""
    return dm.check(instance, answer, prices={})


FILES = {
    "positions": json.dumps(BEST),
    "positions in an object": json.dumps({"edges": BEST}),
    "variables": json.dumps([f"y{e}" for e in BEST]),
    "values": json.dumps({f"y{e}": float(taken) for e, taken in enumerate(MASK)}),
    "a vector": json.dumps([float(taken) for taken in MASK]),
    "positions that pandas saved": "position\n" + "".join(f"{e}.0\n" for e in BEST),
    "pairs": json.dumps(PAIRS),
    "objects": json.dumps([{"source": u, "target": v} for u, v in PAIRS]),
    "one a line": "# mine\n" + "\n".join(map(str, BEST)),
    "on one line": "0, 2, 3, 6, 8\n",
    "assignments": "".join(f"y{e} = 1\n" for e in BEST),
    "rows": ROWS,
    "rows, resaved": ("Chosen\n\n" + ROWS.upper().replace(",", "; ")).lower().encode("utf-16"),
    "ends": "From,To\n" + "".join(f"{u},{v}\n" for u, v in PAIRS),
    "ends without a header": "".join(f"{u}\t{v}\n" for u, v in PAIRS),
    "a column of positions": "edge\n" + "\n".join(map(str, BEST)),
    "a column of flags": "source,target,chosen\na,c,no\n"
    + "".join(f"{u},{v},x\n" for u, v in PAIRS),
    "variable and value": "variable,value\ny1,-0\n" + "".join(f"y{e},1.0\n" for e in BEST),
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_files(tmp_path, content):
    assert understood(SMALL, written(tmp_path, content)).edges == BEST


@pytest.mark.parametrize(
    "answer",
    [set(BEST), iter(BEST), np.array(BEST), np.array(MASK), PAIRS, dict.fromkeys(PAIRS, 1.0)],
    ids=lambda answer: type(answer).__name__,
)
def test_values(answer):
    assert understood(SMALL, answer).edges == BEST


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("[0, 9]", "there is no edge 9"),
        ("[-1]", "there is no edge -1"),
        ("[2, 2]", "edge 2 ('a' - 'd') is listed twice"),
        ("source,target\na,b\nb,a\n", "row 3 ('b', 'a'): edge 0 ('a' - 'b') is listed twice"),
        ("source,target\na,e\n", "row 2 ('a', 'e'): the instance has no such edge"),
        ("source,target,demand\na,b,4\n", "the instance has no such edge"),
        ("y0 2\n", "has the value 2, outside 0 to 1"),
    ],
)
def test_an_unknown_or_repeated_edge_is_invalid(tmp_path, content, reason):
    report = dm.check(SMALL, written(tmp_path, content))
    assert report.verdict == "invalid" and reason in report.reasons[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n", "the file is empty"),
        ("hello there\n", "no answer that can be read"),
        ("[0, 1.5]", "expected edge positions"),
        (json.dumps([float(e) for e in range(9)]), "expected edge positions"),
        ("[0, true]", "expected edge positions"),
        ("{}", "the empty set is"),
        ('{"chosen": [0]}', 'there is no list of "edges"'),
        ("1 2\n3 4\n", "could be the ends of edges, or their positions"),
        ("y0 1\ny1 maybe\n", "'maybe' is not a number"),
        ("objective value: 1\nx7 1\n", "cannot tell which edge 'x7' is"),
        ("# Objective value = 10\ny0 1\n", "has 1 variables and the instance has 9 edges"),
    ],
)
def test_what_cannot_be_understood_gets_no_verdict(tmp_path, content, message):
    with pytest.raises(dm.InputError, match=message):
        dm.check(SMALL, written(tmp_path, content))


@pytest.mark.parametrize(
    "name", ["highs_opt_raw.sol", "highs_opt_pretty.sol", "glpk_opt_w.sol", "cplex_opt.sol"]
)
def test_half_a_solvers_file_is_not_a_smaller_answer(tmp_path, name):
    content = (SOLVER_FILES / name).read_bytes()
    with pytest.raises(dm.InputError, match="cut short"):
        dm.check(SMALL, written(tmp_path, content[: len(content) * 2 // 5]))


class TestParallelEdges:
    TWINS = dm.from_edges([(1, 2, 1, 5), (2, 1, 2, 7), (1, 2, 2, 7)], {1: 9, 2: 9})

    @pytest.mark.parametrize("content", ["source,target\n1,2\n", "[[1, 2]]"])
    def test_ends_alone_are_ambiguous(self, tmp_path, content):
        with pytest.raises(dm.InputError, match="ambiguous among the parallel edges 0, 1, 2"):
            dm.check(self.TWINS, written(tmp_path, content))

    def test_all_of_them_are_not(self):
        assert understood(self.TWINS, [(1, 2)] * 3).edges == (0, 1, 2)

    def test_a_key_or_the_numbers_tell_them_apart(self, tmp_path):
        assert understood(self.TWINS, [(1, 2, 2)]).edges == (2,)
        rows = written(tmp_path, "source,target,demand\n1,2,2\n1,2,2\n")
        assert understood(self.TWINS, rows).edges == (1, 2)

    def test_so_does_a_column_of_the_users_own(self, tmp_path):
        edges = written(tmp_path, "flow,source,target,demand\nx,a,b,1\ny,a,b,2\n", "edges")
        instance = dm.read(edges, capacity=5)
        for content in ("flow\ny\n", "source,target,flow\na,b,y\n"):
            assert understood(instance, written(tmp_path, content)).edges == (1,)

    def test_opposite_arcs_differ_where_the_sides_are_kept_apart(self, tmp_path):
        edges = written(tmp_path, "source,target,demand\n1,2,1\n2,1,2\n")
        assert understood(dm.read(edges, capacity=5, bipartite=True), [(2, 1)]).edges == (1,)


def test_what_reading_the_answer_assumed_is_among_the_notes(tmp_path):
    path = written(tmp_path, "Résumé\nsource,target\na,b\n".encode("cp1252"))
    assert "read as Windows-1252" in understood(SMALL, path).notes[0]
