"""Where the paper is wrong as printed: each test shows its claim failing, and ours holding."""

from fractions import Fraction
from itertools import combinations

import pytest

from demandmatch import from_edges, solve
from demandmatch.checkers.chances import check_chances
from demandmatch.checkers.conflicts import check_shape, check_stable
from demandmatch.checkers.feasibility import check_feasible
from demandmatch.checkers.fractional import check_extreme, check_support
from demandmatch.checkers.ratio import check_ratio, lp_value
from demandmatch.checkers.recurrence import check_recurrence
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.problems.gaps import triangle_gap
from demandmatch.relaxation.lp import solve_lp
from demandmatch.rounding.cardinality import greedy_picks, red_or_large
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.methods import BIPARTITE_FACTOR
from demandmatch.rounding.procedure import colour
from demandmatch.rounding.randomized import DISCARD, copper_chance, selection_probabilities
from demandmatch.rounding.step import augmented
from demandmatch.witnesses.conflicts import ConflictGraph, Pick
from demandmatch.witnesses.recurrence import Recurrence
from tests.oracles import brute_force, make
from tests.rounding.examples import bridged_path, chance_by_labellings


def through_the_paper(instance):
    point = solve_lp(instance).point
    colouring = colour(instance, point)
    return lp_value(instance, point), colouring, conflict_graph(instance, colouring)


def test_theorem_4_5_fails_on_a_triangle():
    edges = [("a", "b", 50, 100), ("a", "c", 50, 1), ("b", "c", 50, 1)]
    instance = from_edges(edges, dict.fromkeys("abc", 99))
    lp, colouring, graph = through_the_paper(instance)
    assert solve_lp(instance).point == {0: 50, 1: 49, 2: 49}
    assert colouring.colours == {0: "copper", 1: "bronze", 2: "bronze"}
    chances = selection_probabilities(graph)
    assert chances[0] == DISCARD
    with pytest.raises(Rejected, match="node 0 has the chance 691/2500, below"):
        check_chances(graph, chances, DISCARD, BIPARTITE_FACTOR)
    mean = sum(chance * instance.profit[e] for e, chance in chances.items())
    assert mean == Fraction("28.3636")
    assert mean * Fraction("3.264") < brute_force(instance) == 100
    for seed in range(20):
        check_ratio(instance, solve(instance, "randomized", seed=seed).edges, 3, lp)


def test_figure_2b_has_no_stable_set_of_two_fifths():
    instance = triangle_gap(10)
    lp, _, graph = through_the_paper(instance)
    with pytest.raises(Rejected, match="triangle"):
        check_shape(graph, triangles=False)
    # Case (iii) would choose one of these pairs.
    for pair in combinations(graph.nodes, 2):
        with pytest.raises(Rejected, match="adjacent"):
            check_stable(graph, pair)
        with pytest.raises(Overloaded):
            check_feasible(instance, pair)
    assert [pick.case for pick in greedy_picks(graph)] == ["triangle"]
    check_ratio(instance, solve(instance, "cardinality").edges, 3, lp)


def test_our_patch_of_theorem_5_2_falls_below_a_third_where_the_printed_pair_fits():
    edges = [("a", "b", 10, 1), ("b", "c", 10, 1), ("c", "a", 10, 1), ("a", "b", 9, 1)]
    instance = from_edges(edges, {"a": 23, "b": 23, "c": 18})
    lp, colouring, graph = through_the_paper(instance)
    assert (lp, colouring.red) == (Fraction(33, 10), (0,))
    with pytest.raises(Rejected, match=r"profit 1 x 3 is below 3\.3"):
        check_ratio(instance, red_or_large(instance, colouring), 3, lp)
    # Whichever bronze node is the leaf v, case (iii) as printed takes it with the copper node.
    ((y, *bronze),) = graph.triangles
    for v in bronze:
        check_ratio(instance, [v, y], 3, lp)
    check_ratio(instance, solve(instance, "cardinality").edges, 3, lp)


@pytest.mark.parametrize("method", ["randomized", "derandomized", "cardinality"])
def test_theorems_4_4_and_5_1_need_a_simple_graph(method):
    edges = [("z", "u", 100, 1), ("u", "v", 10, 1), ("u", "v", 10, 1)]
    instance = from_edges(edges, {"z": 100, "u": 109, "v": 19})
    lp, _, graph = through_the_paper(instance)
    assert graph.triangles
    assert brute_force(instance) * BIPARTITE_FACTOR < lp == Fraction(28, 10)
    result = solve(instance, method)
    assert result.guarantee == 3
    check_ratio(instance, result.edges, 3, lp)


def test_the_chance_on_a_path_of_three_nodes_is_below_the_printed_figure():
    printed_p = Fraction((5 - 5**0.5) / 10)
    chances = [round(float(chance_by_labellings(n, printed_p)), 5) for n in range(2, 9)]
    assert chances == [0.27639, 0.48369, 0.3618, 0.43475, 0.39058, 0.41753, 0.401]
    assert Fraction("0.4836") < copper_chance(2) < Fraction("0.4839")
    graph = bridged_path(4)
    check_chances(graph, selection_probabilities(graph), DISCARD, BIPARTITE_FACTOR)


@pytest.mark.parametrize(("p", "enough"), [("0.276", False), ("0.2764", True), ("0.2765", False)])
def test_only_a_narrow_range_of_p_gives_the_factor(p, enough):
    least = min((1 - Fraction(p)) / 2, chance_by_labellings(4, Fraction(p)))
    assert (least * BIPARTITE_FACTOR >= 1) == enough


def test_theorem_5_1_omits_a_bronze_node_without_a_bronze_neighbour():
    graph = ConflictGraph({0: None, 1: None}, {2: (0, 1)})
    assert greedy_picks(graph) == (Pick("lone bronze", (0,)), Pick("isolated", (1,)))


def test_the_shape_of_lemma_3_1_does_not_make_a_point_extreme():
    instance = make([2, 2], [(0, 1, 2, 1)])
    check_support(instance, {0: 1})
    with pytest.raises(Rejected, match="both slack"):
        check_extreme(instance, {0: 1})


def test_one_augmentation_can_settle_several_edges():
    assert augmented([3, 1, 3], [4, 4, 4], [1, 1, 1], [1, -1, 1]) == [4, 0, 4]


def test_an_edge_whose_demand_equals_a_capacity_is_usable():
    instance = make([3, 3], [(0, 1, 3, 5), (0, 1, 4, 100), (0, 1, 0, 1), (0, 1, 0, -1)])
    result = solve(instance, "local-ratio")
    assert (result.edges, result.status) == ((0, 2), "optimal")


def test_inequality_4_of_theorem_6_1_fails_and_the_theorem_holds():
    """Node 0 hangs from the root by edge 0, and its knapsack is solved to within a factor of 4."""
    items = [(4, 24), (3, 20), (4, 16), (3, 8)]
    rows = [(0, 1, 1, 9), *((0, 2 + i, d, p) for i, (d, p) in enumerate(items))]
    instance = make([4, 1, 4, 4, 4, 4], rows)

    def table(alpha, beta, edges):
        order, parent_edge, rest = (2, 3, 4, 5, 0, 1), (0, None, 1, 2, 3, 4), (beta + 9, 0, 0, 0, 0)
        return Recurrence(order, parent_edge, (alpha, *rest), (beta, *rest), edges)

    true, rough = table(24, 20, (0, 2)), table(16, 8, (0, 4))
    check_recurrence(instance, range(5), true)
    check_recurrence(instance, range(5), rough, factor=4)
    true_gain, rough_gain = (t.beta[0] + 9 - t.alpha[0] for t in (true, rough))
    assert true_gain > 4 * rough_gain > 0
    check_ratio(instance, rough.edges, 4, brute_force(instance))


def test_corollary_6_1_must_pass_over_a_light_edge_that_gains_nothing():
    """Whichever node is the root, the lightest edge at a hub is one that its other end needs."""
    edges = [(0, 1, 1, 1), (0, 2, 2, 1), (1, 3, 2, 1)]
    for rows in (edges, edges[::-1]):
        assert solve(make([2, 2, 2, 2], rows), "tree-cardinality").profit == 2
    assert solve(make([2, 2, 2, 2], edges), "greedy").profit == 1
