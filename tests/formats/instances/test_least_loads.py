"""Unequal ends, least loads, costs and required edges; matrices, bare lists and items."""

import networkx as nx
import openpyxl
import pytest

import demandmatch as dm
from tests.samples import written

pytestmark = pytest.mark.filterwarnings("error::demandmatch.AssumptionWarning")

WIDE = dm.from_edges(
    [("a", "x", (1, 2.5), -3), ("b", "x", 2, 4)],
    {"a": 1, "x": 5, "b": "inf"},
    min_load={"a": "full", "x": 0.25},
    required=[1],
)


def test_the_numbers_share_one_grid():
    assert (WIDE.demand, WIDE.target_demand, WIDE.demand_scale) == ((100, 200), (250, 200), 100)
    assert (WIDE.min_load, WIDE.required) == ((100, 25, 0), (1,))


def test_a_table_states_all_of_it(tmp_path):
    edges = "source,target,demand,Target demand,EUR,must\na,x,1,2.5,3,\nb,x,2,,-4,Yes\n"
    nodes = written(tmp_path, "node,capacity,min_load\na,1,full\nx,5,0.25\nb,inf,\n", "nodes")
    columns = {"cost": "EUR", "required": "must"}
    instance = dm.read(written(tmp_path, edges), capacities=nodes, columns=columns)
    assert (instance, instance.costs, instance.notes) == (WIDE, True, ())


def test_it_survives_every_format(tmp_path):
    dm.export(WIDE, tmp_path / "wide.json")
    graph = dm.to_networkx(WIDE)
    nx.write_graphml(graph, tmp_path / "wide.graphml")
    copies = [dm.read(tmp_path / "wide.json"), dm.read(tmp_path / "wide.graphml")]
    assert [*copies, dm.from_networkx(graph)] == [WIDE] * 3


def test_keywords_name_a_graphs_attributes():
    graph = nx.DiGraph([("a", "x", {"hours": 4, "EUR": 3, "must": True})])
    graph.nodes["x"]["least"] = 2
    names = {"target_demand": "hours", "cost": "EUR", "required": "must", "min_load": "least"}
    instance = dm.from_networkx(graph, **names, default_demand=1, default_capacity=5)
    rows, capacities = [("a", "x", (1, 4), -3)], {"a": 5, "x": 5}
    assert instance == dm.from_edges(rows, capacities, min_load={"x": 2}, required=[0])
    with pytest.raises(dm.InputError, match="use a DiGraph"):
        dm.from_networkx(nx.Graph(graph), **names, default_demand=1, default_capacity=5)


def test_an_input_that_uses_none_of_it_keeps_its_digest(tmp_path):
    plain = dm.read(written(tmp_path, "source,target,demand\na,b,2\n"), capacity=3)
    spelled = written(tmp_path, "source,target,source_demand,target_demand\na,b,2,2.0\n")
    assert (
        dm.read(spelled, capacity=3, min_load=0).digest == plain.digest and not plain.beyond_paper
    )


def test_a_nodes_own_number_outranks_its_sides_and_that_the_default(tmp_path):
    path = written(tmp_path, "source,target\na,x\nb,x\n")
    limits = {"capacities": {"a": 7}, "source_capacity": 3, "capacity": 9}
    instance = dm.read(path, **limits, demand=1, min_load=1, source_min_load="full")
    assert (instance.capacity, instance.min_load, instance.demand) == ((7, 9, 3), (7, 1, 3), (1, 1))


def test_a_listings_heading_says_its_side(tmp_path):
    edges, nodes = (
        written(tmp_path, "job,machine\n1,1\n"),
        written(tmp_path, "machine,cap\n1,8\n", "n"),
    )
    ends = {"source": "job", "target": "machine"}
    instance = dm.read(edges, columns=ends, capacities=nodes, capacity=1, demand=1, bipartite=True)
    assert instance.capacity == (1, 8)


EDGES = "source,target,demand,profit\na,b,1,2\nb,c,1,2\n"
REFUSED = [
    (EDGES, {"source_capacity": 1}, "'b' is both a source and a target.*--bipartite"),
    (EDGES, {"source_min_load": 1}, "least loads differ"),
    (EDGES, {"min_load": -1}, "default least load -1 is negative"),
    (EDGES, {"min_load": "inf"}, "not a finite number"),
    (EDGES, {"capacity": "inf", "min_load": "full"}, "can never be full"),
    (EDGES, {"columns": {"min_load": "least"}}, "no table of nodes has 'least'"),
    (EDGES, {"columns": {"profit": "profit", "cost": "demand"}}, "not both"),
    (EDGES, {"columns": {"required": "profit"}}, "row 2: 'profit' must be yes or no"),
    ("source,target\na,b\n", {}, "no demand; give one for all edges with --demand N"),
    ("source,target,target_demand\na,b,1\n", {}, "no source demand.*--demand N"),
    ("source,target,demand,source_demand,target_demand\na,b,1,2,3\n", {}, "row 2.*--demand-column"),
    ("a,b,1\n", {"header": "source,target", "demand": 1}, "row 1: 3 cells under 2 headings"),
    (",a,b\nx,1\ny,1,2\n", {"matrix": "demand"}, "row 2: 2 cells, where another row"),
    (",a,b\n,kg,t\nx,1,2\n", {"matrix": "demand"}, "row 2: it mixes the units 'kg', 't'"),
    (",a,a\nx,1,2\n", {"matrix": "demand"}, "more than one column is called 'a'"),
    (",a,b\nx,1,?\n", {"matrix": "demand"}, r"row 2 \('x' - 'b'\): demand '\?' is not a number"),
    ("x,39,91\ny,34,100\n", {"matrix": "demand"}, "first row could hold labels or numbers"),
    ("a,b\n39,91\n34,100\n", {"matrix": "demand"}, "first column could hold labels or numbers"),
    (",a\nx,1\n", {"matrix": "demand", "capacities": {"y": 1}}, "has no row or column 'y'"),
    (",a\nx,1\n", {"matrix": "weight"}, "a matrix holds"),
    ('{"nodes": [], "edges": []}', {"matrix": "cost"}, "are for tables"),
    ("item,weight,value\nx,1,1\n", {"knapsack": 3}, "leave out 'capacity'"),
    ("item,weight,size\nx,1,1\n", {"knapsack": 3, "capacity": None}, "could each be the demand"),
]


@pytest.mark.parametrize(("content", "options", "message"), REFUSED)
def test_what_has_two_readings_or_none_is_refused(tmp_path, content, options, message):
    with pytest.raises(dm.InputError, match=message):
        dm.read(written(tmp_path, content), **{"capacity": 5, **options})


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (EDGES, {"columns": {"cost": "profit"}}, "the cheapest set is empty"),
        (EDGES + "a,c,,2\n", {"demand": 1}, "fills the blank under 'demand' at row 4"),
        (EDGES[:-8], {"capacities": {"z": 1}, "source_min_load": 1}, "on no edge"),
        (",5,3\n2,,4\n1,6,\n", {"matrix": "demand"}, "were read as labels"),
        (",a,b,c\na,,1,2\nb,1,,3\nc,2,3,\n", {"matrix": "demand"}, "is symmetric"),
    ],
)
def test_what_is_likely_a_slip_warns(tmp_path, content, options, message):
    with pytest.warns(dm.AssumptionWarning, match=message):
        dm.read(written(tmp_path, content), capacity=5, **options)


MATRICES = {
    "labelled": (",a,b\nx,1.5,\ny,0,4\n", None),
    "a corner": ("who,a,b\nx,1.5,\ny,0,4\n", None),
    "no corner": ("a\tb\nx\t1.5\t\ny\t0\t4\n", None),
    "bare": ("1.5,\n0,4\n", None),
    "numbered": (",1,2\n1,1.5,\n2,0,4\n", None),
    "semicolons": (";a;b\nx;1,5;\ny;0;4\n", None),
    "dressed": ("Costs,,\n\n,a,b,\nx,1.5,,\n,,,\ny,0,4,\n", None),
    "units": (",a,b\n,kg,kg\nx,1.5,\ny,0,4\n", None),
    "Excel's first line": ("sep=;\n;a;b\nx;1,5;\ny;0;4\n", None),
    "totals": (",a,b,Total\nx,1.5,,1.5\ny,0,4,4\nTotal,1.5,4,5.5\n", None),
    "no headings": ("x,1.5,\ny,0,4\n", "a,b"),
    "bare, with headings": ("1.5,\n0,4\n", "a,b"),
}


@pytest.mark.parametrize(("content", "header"), MATRICES.values(), ids=MATRICES)
def test_the_forms_of_a_matrix(tmp_path, content, header):
    instance = dm.read(written(tmp_path, content), matrix="demand", header=header, capacity=5)
    assert instance.digest == dm.from_matrix([[1.5, None], [0, 4]], "demand", capacity=5).digest
    assert (instance.demand, instance.profit) == ((15, 0, 40), (15, 0, 40))


def test_an_infinite_cost_is_no_edge(tmp_path):
    path = written(tmp_path, "Inf,2\n")
    assert dm.read(path, matrix="cost", demand=1, capacity=1, source_min_load=1).profit == (-2,)


def test_a_matrix_in_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Costs"], [], [None, None, "a", "b"], [None, "x", 1.234], [None, "y"]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    instance = dm.read(
        tmp_path / "book.xlsx", matrix="cost", demand=1, capacity=1, source_min_load=1
    )
    # The row with no cell is still a node, so nothing can serve it.
    assert (instance.profit, instance.profit_scale, instance.min_load) == (
        (-1234,),
        1000,
        (1, 1, 0, 0),
    )


@pytest.mark.parametrize(
    "content", ["a b 4\na c 2\n", "# flows\na;b;4\n\na;c;2\n", "source,target,demand\na,b,4\na,c,2"]
)
def test_a_list_with_no_header(tmp_path, content):
    nodes = written(tmp_path, "a,5\nb,4\nc,2\n", "nodes")
    instance = dm.read(written(tmp_path, content), header="source,target,demand", capacities=nodes)
    assert instance == dm.from_edges([("a", "b", 4, 1), ("a", "c", 2, 1)], {"a": 5, "b": 4, "c": 2})


@pytest.mark.parametrize(
    "content",
    [
        "item,weight,value\ntent,5,70\nknapsack,4,50\nTotal,9,120\n",
        "Size (kg);Profit\n5;70\n4;50\n",
        "name,weight,value\n,kg,EUR\nsame,5,70\nsame,4,50\n",
    ],
)
def test_items_go_in_and_come_back_as_their_own_rows(tmp_path, content):
    instance = dm.read(written(tmp_path, content), knapsack=8)
    result = dm.solve(instance, "greedy")
    assert (result.edges, result.profit, instance.edge_count) == ((0,), 70, 2)
    dm.save(result, tmp_path / "rows.csv")
    assert "knapsack" not in (tmp_path / "rows.csv").read_text()
    assert dm.check(instance, tmp_path / "rows.csv", prices={}).edges == (0,)


GRAPH = nx.Graph([("a", "b", {"demand": 1})])


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("\n".join(nx.generate_gml(GRAPH)), r"GML.*nx\.read_gml"),
        ("\n".join(nx.generate_gexf(GRAPH)), r"nx\.read_gexf"),
        ("\n".join(nx.generate_edgelist(GRAPH)), r"nx\.read_edgelist"),
        ("*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", r"nx\.read_pajek"),
        ("digraph G {\n a -> b\n}\n", "DOT"),
        ("%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2\n", "mmread"),
        ("c x\np edge 2 1\ne 1 2\n", "generate stable-set"),
        ('{"source": 1}\n{"source": 2}\n', "lines=True"),
        ('[{"source": 1}]', r"dm\.from_edges"),
        (b"\x93NUMPY\x01\0", r"numpy\.load"),
        ("2 3\n1 2 3 4\n5\n", "bare numbers"),
        ("0 1 4 5\n1 2 4 7\n", "--header source,target,demand,profit; if it is a matrix"),
        ("p0,r0,9\np0,r1,8\n", "--header source,target,demand. If each"),
        ("item,weight,value\ntent,5,70\n", "--knapsack N"),
        ("worker,paint,wire\nw0,39,91\n", "--matrix"),
        (
            "job,machine,hours\nj0,m0,3\n",
            "--source-column, --target-column and --demand-column. If each",
        ),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_a_file_that_cannot_be_read_gets_advice_for_its_kind(tmp_path, content, advice):
    with pytest.raises(dm.InputError, match=advice) as caught:
        dm.read(written(tmp_path, content), capacity=1)
    assert "--source-column" not in str(caught.value) or content[:3] in ("job", "wor", "ite")
