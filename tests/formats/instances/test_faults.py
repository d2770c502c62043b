"""Inputs that were once misread in silence, each with its relatives."""

import json
import warnings
import zipfile
from collections import namedtuple
from dataclasses import make_dataclass
from fractions import Fraction

import networkx as nx
import openpyxl
import pytest

import demandmatch as dm
from demandmatch.arguments.input_log import Assumption
from tests.formats.instances.optima import best
from tests.samples import DATA, written

FAULTS = DATA / "faults"
HEADER = "source,target,demand,profit\n"
ROWS = "A,B,4,5\nA,C,4,7\n"


def read(path, **options):
    """The instance, and the warnings, which must be the notes that are assumptions."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        instance = dm.read(path, **options)
    warned = [str(w.message) for w in caught if w.category is dm.AssumptionWarning]
    assert warned == [note for note in instance.notes if isinstance(note, Assumption)]
    assert {w.filename for w in caught if w.category is dm.AssumptionWarning} <= {__file__}
    return instance, " | ".join(warned)


class TestRows:
    def test_a_header_in_the_middle_is_refused(self):
        with pytest.raises(dm.InputError, match=r"the rows 1, 2 cannot be used.*header is row 3"):
            dm.read(FAULTS / "edges-header-in-the-middle.csv", capacity=5)

    @pytest.mark.parametrize(
        "content", [ROWS + HEADER, "A,B,4\n" + HEADER + ROWS, "#1,B,4,5\n" + HEADER + "A,7,4,5\n"]
    )
    def test_so_is_any_row_of_data_above_it(self, tmp_path, content):
        with pytest.raises(dm.InputError, match="cannot be used"):
            dm.read(written(tmp_path, content), capacity=5)

    def test_so_is_a_capacity_above_its_header(self, tmp_path):
        listing = written(tmp_path, "A,1\nnode,capacity\nB,5\n", "nodes")
        with pytest.raises(dm.InputError, match="nodes: the row 1 cannot be used"):
            dm.read(written(tmp_path, HEADER + ROWS), capacities=listing, capacity=9)

    @pytest.mark.parametrize(
        ("title", "noted", "warned"),
        [("Flows, May", True, False), ("Budget,500", True, True), ("# a, b", False, False)],
    )
    def test_a_title_is_reported(self, tmp_path, title, noted, warned):
        instance, warning = read(written(tmp_path, f"{title}\n{HEADER}{ROWS}"), capacity=5)
        assert (best(instance), bool(instance.notes), bool(warning)) == (7, noted, warned)


class TestUnits:
    def test_gbps_do_not_fit_in_mbps(self):
        with pytest.raises(dm.InputError, match=r"is in 'Gbps', but .* is in 'Mbps'"):
            dm.read(FAULTS / "gbps.csv", capacities=FAULTS / "mbps-capacities.csv")

    def test_a_row_of_units_is_no_edge(self):
        instance, warning = read(FAULTS / "units-row.csv", capacity=5)
        assert (best(instance), warning) == (7, "")

    @pytest.fixture
    def both(self, tmp_path):
        def both(edges, nodes, **columns):
            listing = written(tmp_path, nodes, "nodes")
            return read(written(tmp_path, edges), capacities=listing, capacity=9, columns=columns)

        return both

    @pytest.mark.parametrize(
        ("edges", "nodes"),
        [
            ("source,target,demand [kg]\nA,B,4\n", "node,capacity [t]\nA,5\n"),
            ("source,target,demand (MB/s)\nA,B,4\n", "node,capacity (Mb/s)\nA,5\n"),
            ("source,target,demand\n,,Gbps\nA,B,4\n", "node,capacity\n,Mbps\nA,5\n"),
            ("source,target,demand,unit\nA,B,4,h\n", "node,capacity (minutes)\nA,5\n"),
            ("source,target,demand,unit\nA,B,4,GB\nA,C,4,MB\n", "node,capacity\nA,5\n"),
            ("source,target,demand\nA,B,4\n", "node,capacity (h),min_load (min)\nA,5,1\n"),
        ],
    )
    def test_different_units_are_refused_however_they_are_stated(self, both, edges, nodes):
        with pytest.raises(dm.InputError, match="convert the numbers"):
            both(edges, nodes)

    def test_a_unit_may_end_a_heading(self, both):
        with pytest.raises(dm.InputError, match=r"'gbps'.*'mbps'"):
            both(
                "source,target,x_gbps\nA,B,4\n",
                "id,c_mbps\nA,5\n",
                demand="x_gbps",
                capacity="c_mbps",
            )

    def test_one_unit_has_several_spellings_and_unknown_ones_warn(self, both):
        edges = "source,target,demand ({})\nA,B,4\n"
        assert both(edges.format("Mbps"), "node,capacity (Mbit/s)\nA,5\n")[1] == ""
        assert "'boxes'" in both(edges.format("boxes"), "node,capacity (pallets)\nA,5\n")[1]

    def test_each_end_has_its_own_unit(self, both):
        edges = "source,target,source_demand (kg),target_demand (h)\nA,B,1,4\n"
        assert both(edges, "node,capacity (hours)\nB,5\n")[1] == ""
        with pytest.raises(dm.InputError, match=r"'kg'.*'hours'"):
            both(edges, "node,capacity (hours)\nA,5\n")


class TestLabels:
    def test_two_spellings_stay_two_nodes_and_are_named(self):
        listing = FAULTS / "letter-case-capacities.csv"
        instance, warning = read(FAULTS / "letter-case.csv", capacities=listing, capacity=10)
        assert best(instance) == 10 and "'Oslo' and 'oslo'" in warning

    @pytest.mark.parametrize(
        "pair", [("007", "7"), ("7.0", "7"), ("New  York", "New York"), ("é", "e\u0301")]
    )
    def test_relatives(self, tmp_path, pair):
        path = written(tmp_path, HEADER + "{},x,1,1\n{},x,1,1\n".format(*pair))
        assert "spelled alike" in read(path, capacity=1)[1]
        assert read(path, capacities=dict.fromkeys(pair, 1), capacity=1)[1] == ""

    def test_different_numbers_and_different_sides_are_not_alike(self, tmp_path):
        assert read(written(tmp_path, HEADER + "10,1,1,1\n100,0,1,1\n"), capacity=1)[1] == ""
        assert read(written(tmp_path, HEADER + "a,A,1,1\n"), capacity=1, bipartite=True)[1] == ""

    def test_a_spreadsheets_error_saved_as_text(self, tmp_path):
        assert "'#N/A'" in read(written(tmp_path, HEADER + "#N/A,b,1,1\n"), capacity=1)[1]

    @pytest.mark.parametrize(("row", "text"), [("A,", "blank at 'A'"), ("AA,3", "no edge: 'AA'")])
    def test_the_default_does_not_cover_a_slip(self, tmp_path, row, text):
        listing = written(tmp_path, f"node,capacity\nB,5\n{row}\n", "nodes")
        assert text in read(written(tmp_path, HEADER + ROWS), capacities=listing, capacity=9)[1]


class TestColumns:
    def test_those_that_play_no_part_are_listed(self):
        instance, warning = read(FAULTS / "unused-constraints.csv", capacity=20)
        assert "columns 'quantity', 'required' play no part" in warning
        assert "--required-column" in warning and not instance.beyond_paper

    @pytest.mark.parametrize(
        ("heading", "cells", "noted", "warned"),
        [
            ("flow", "ftp web", False, False),
            ("Flow ID", "17 4", False, False),
            ("comment", "new new", False, False),
            ("", "0 1", False, False),
            ("status", "active cancelled", True, False),
            ("team", "red red", True, False),
            ("id", "yes yes", True, True),
            ("cost", "3 4", True, True),
            ("", "9 2", True, True),
        ],
    )
    def test_only_ids_and_remarks_are_quiet(self, tmp_path, heading, cells, noted, warned):
        rows = zip((heading, *cells.split()), (HEADER + ROWS).splitlines(), strict=True)
        instance, warning = read(written(tmp_path, "\n".join(map(",".join, rows))), capacity=5)
        assert (bool(instance.notes), bool(warning)) == (noted, warned)

    def test_so_is_a_first_column_that_counts_the_rows(self, tmp_path):
        path = written(tmp_path, f"flow,{HEADER}1,A,B,1,1\n2,A,B,1,1\n3,A,B,1,1\n")
        assert dm.read(path, capacity=1).notes == ()

    @pytest.mark.parametrize(
        ("options", "text"),
        [
            ({"demand": 1}, "'--demand' plays no part"),
            ({"columns": {"capacity": "room"}}, "no table of nodes has 'room'"),
            ({"columns": {"side": "way"}}, "only with --bipartite"),
        ],
    )
    def test_an_option_that_serves_nothing_warns(self, tmp_path, options, text):
        assert text in read(written(tmp_path, HEADER + ROWS), capacity=5, **options)[1]


class TestGraphs:
    GRAPH = '{"nodes": [{"id": "a", "capacity": 5}, {"id": "b", "capacity": 5}], "edges": [%s]%s}'
    EDGE = '{"source": "a", "target": "b", "demand": 4, "profit": 1}'

    def test_a_repeated_key_is_refused(self, tmp_path):
        with pytest.raises(dm.InputError, match="the key 'capacity' twice"):
            dm.read(FAULTS / "repeated-key.json")
        for edge, rest in ((self.EDGE[:-1] + ', "profit": 1}', ""), (self.EDGE, ', "edges": []')):
            with pytest.raises(dm.InputError, match="twice"):
                dm.read(written(tmp_path, self.GRAPH % (edge, rest)))

    @pytest.mark.parametrize(
        ("edge", "rest", "text"),
        [
            (EDGE, ', "budget": 3', "member 'budget' plays"),
            (EDGE, ', "conflicts": [[0, 1]]', "member 'conflicts' plays"),
            (EDGE, ', "graph": {"name": "x", "limit": 3}', "graph attribute 'limit' plays"),
            (EDGE[:-1] + ', "count": 3}', "", "edge attribute 'count' plays"),
        ],
    )
    def test_members_that_play_no_part(self, tmp_path, edge, rest, text):
        assert text in read(written(tmp_path, self.GRAPH % (edge, rest)))[1]

    def test_a_graphml_id_is_the_multigraphs_key(self):
        instance = dm.read(FAULTS / "keys.graphml")
        assert dm.check(instance, FAULTS / "answer-key.json").verdict == "optimal"
        graph = nx.read_graphml(FAULTS / "keys.graphml")
        assert list(dm.solve(instance, "greedy").subgraph(graph).edges) == [("a", "b", 0)]

    @pytest.mark.parametrize(
        ("old", "new", "text"),
        [
            (' id="1"', ' id="1" weight="3"', "edge attribute 'weight'"),
            ("</graph>", '</graph><edge source="a" target="b"/>', "element 'edge'"),
            ("</graph>", '<data key="budget">3</data></graph>', "graph attribute 'budget'"),
        ],
    )
    def test_graphml_that_plays_no_part(self, tmp_path, old, new, text):
        content = (FAULTS / "keys.graphml").read_text().replace(old, new)
        instance, warning = read(written(tmp_path, content))
        assert text in warning and instance.edge_count == 2


class TestWorkbooks:
    @pytest.mark.parametrize(
        ("name", "message"),
        [
            ("formula-capacity", r"cell B\d: its formula has no saved value; open .* and save it"),
            ("formula-row", "cell A3: its formula has no saved value; open .* and save it"),
            ("error-cells", "cell A2: it holds the error #N/A"),
        ],
    )
    def test_a_cell_with_no_value_is_refused(self, name, message):
        with pytest.raises(dm.InputError, match=message):
            dm.read(FAULTS / f"{name}.xlsx", capacity=100)

    def test_a_hidden_row_counts_and_is_named(self):
        instance, warning = read(FAULTS / "hidden-row.xlsx", capacity=10)
        assert best(instance) == 9 and "row 3 is hidden" in warning

    def test_a_formulas_value_has_15_digits(self):
        assert best(dm.read(FAULTS / "computed-float.xlsx", capacity=1)) == 2

    def saved(self, folder, *sheets):
        book = openpyxl.Workbook()
        for rows in sheets:
            sheet = book.create_sheet()
            for row in rows:
                sheet.append(row)
        book.save(folder / "book.xlsx")
        return folder / "book.xlsx"

    def test_the_zero_that_some_libraries_save_for_a_formula_is_no_value(self, tmp_path):
        path = self.saved(tmp_path, [HEADER.strip().split(","), ["a", "b", "=2*3", 1]])
        with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "zero.xlsx", "w") as new:
            for name in old.namelist():
                content = old.read(name).replace(b"<v />", b"<v>0</v>")
                new.writestr(name, content.replace(b"<v></v>", b"<v>0</v>"))
        with pytest.raises(dm.InputError, match="cell C2: its formula has no saved value"):
            dm.read(tmp_path / "zero.xlsx", capacity=1)

    def test_what_is_not_used_may_be_broken_and_is_reported(self, tmp_path):
        edges = [["source", "target", "demand", "profit", "comment"], ["a", "b", 1, 1, "=1/0"]]
        instance, warning = read(
            self.saved(tmp_path, edges, [["Port", "Limit"], ["a", 0]]), capacity=1
        )
        assert best(instance) == 1 and warning.endswith("the sheet 'Sheet2' plays no part")


class TestLibrary:
    def test_a_weight_that_is_not_the_profit_warns(self):
        graph = nx.Graph([("a", "b", {"demand": 1, "weight": 9})])
        with pytest.warns(
            dm.AssumptionWarning, match="each profit is 1; unused: 'weight'.*profit="
        ):
            assert dm.from_networkx(graph, default_capacity=1).profit == (1,)

    def test_an_ordinary_graph_is_quiet(self):
        graph = nx.complete_bipartite_graph(2, 2)
        nx.set_node_attributes(graph, (0.5, 1.0), "pos")
        nx.set_edge_attributes(graph, 1, "demand")
        with warnings.catch_warnings(action="error"):
            assert dm.from_networkx(graph, default_capacity=1).edge_count == 4

    @pytest.mark.parametrize(
        "make",
        [
            namedtuple("Edge", "u v profit demand"),
            make_dataclass("Edge", ["u", "v", "profit", "demand"]),
            lambda *row: dict(zip(("source", "target", "profit", "demand"), row, strict=True)),
        ],
    )
    def test_rows_with_names_go_by_their_names(self, make):
        instance = dm.from_edges([make("a", "b", 9, 2)], {"a": 2, "b": 2})
        assert (instance.demand, instance.profit) == ((2,), (9,))

    def test_names_that_say_nothing_leave_the_order_and_half_of_them_is_refused(self):
        row, capacities = ("a", "b", 2, 9), {"a": 2, "b": 2}
        assert dm.from_edges([namedtuple("E", "i j size gain")(*row)], capacities).demand == (2,)
        with pytest.raises(dm.InputError, match="no column 'demand' among"):
            dm.from_edges([namedtuple("E", "u v value size")(*row)], capacities)

    @pytest.mark.parametrize("rows", [["ab12"], [{"a", "b", 1, 2}], {"a": 1}, nx.Graph(), 3, [3]])
    def test_what_is_no_list_of_rows_is_refused(self, rows):
        with pytest.raises(dm.InputError, match="expected"):
            dm.from_edges(rows, {"a": 2, "b": 2})

    @pytest.mark.parametrize("demand", [0.1, Fraction(10**20 + 1, 10**21)])
    def test_networkx_can_write_what_we_give_it(self, tmp_path, demand):
        instance = dm.from_edges([("a", "b", demand, 2.5)], {"a": 0.3, "b": "inf"})
        graph = dm.to_networkx(instance)
        nx.write_graphml(graph, tmp_path / "graph.graphml")
        nx.write_gml(graph, tmp_path / "graph.gml")
        text = json.dumps(nx.node_link_data(graph, edges="edges"))
        assert dm.read(tmp_path / "graph.graphml") == dm.read(written(tmp_path, text)) == instance
        assert dm.from_networkx(nx.read_gml(tmp_path / "graph.gml")) == instance

    def test_to_networkx_counts_no_position_from_the_end(self):
        with pytest.raises(dm.InputError, match="-1 is not the position"):
            dm.to_networkx(dm.from_edges([("a", "b", 1, 1)], {"a": 1, "b": 1}), [-1])

    def test_a_gap_of_one_warns_and_a_mapping_is_no_start(self):
        instance = dm.from_edges([("a", "b", 1, 1)], {"a": 1, "b": 1})
        with pytest.warns(dm.AssumptionWarning, match="means 100%"):
            dm.solve(instance, gap=1)
        with pytest.raises(dm.InputError, match="start must be"):
            dm.solve(instance, start={0: 0})
