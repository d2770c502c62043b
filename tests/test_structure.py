"""No two classes share a name, and no modules import each other, however indirectly."""

import ast
from collections import defaultdict
from pathlib import Path

import networkx as nx

SOURCE = Path(__file__).resolve().parents[1] / "src"
MODULES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text("utf-8")
    )
    for path in SOURCE.rglob("*.py")
}


def imported_when_run(node):
    """The names that a module imports, in its functions too, but not those only for mypy."""
    if isinstance(node, ast.ImportFrom):
        for alias in node.names:
            whole = f"{node.module}.{alias.name}"
            yield whole if whole in MODULES else node.module
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported_when_run(child)


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for module, tree in MODULES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(module)
    assert len(homes) > 100
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}


def test_no_modules_import_each_other():
    graph = nx.DiGraph(
        (m, other) for m, tree in MODULES.items() for other in imported_when_run(tree)
    )
    assert graph.has_edge("demandmatch.results.result", "demandmatch.presentation.summary")
    assert [circle for circle in nx.strongly_connected_components(graph) if len(circle) > 1] == []
