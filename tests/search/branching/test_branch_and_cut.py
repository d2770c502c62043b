import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch import strategies
from demandmatch.checkers.bounds import certified_bound
from demandmatch.model.certificates import Fix, Pack, Row
from demandmatch.search.branching import settings
from demandmatch.search.branching.branch_and_cut import BranchAndCut
from demandmatch.search.branching.presolve import one_node_refutation
from tests.oracles import brute_force, make
from tests.search.branching.proving import checked, many_ended, proved, tight


@pytest.fixture(scope="module", params=["HiGHS", "compiled"])
def engine(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(settings, "PLAIN_EDGES", 0 if request.param == "compiled" else 1000)
        yield


@given(instance=st.one_of(strategies.instances(), strategies.wide_instances()))
def test_it_ends_with_the_optimum_or_a_proof_that_there_is_none(engine, instance):
    if (refutation := one_node_refutation(instance)) is not None:
        assert certified_bound(instance, refutation) is None
        assert brute_force(instance) is None
    else:
        assert proved(instance).profit == brute_force(instance)


@given(instance=many_ended())
def test_edges_with_any_number_of_ends_get_the_optimum_or_a_refutation(engine, instance):
    if (refutation := one_node_refutation(instance)) is not None:
        assert certified_bound(instance, refutation) is None
        assert brute_force(instance) is None
    else:
        assert proved(instance).profit == brute_force(instance)


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("scale", [1, 10**7, 10**17, 10**400])
@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_brute_force_at_every_size_of_number(engine, seed, scale, wide):
    instance = tight(5, 14, seed, scale=scale, wide=wide)
    assert one_node_refutation(instance) is None
    assert proved(instance).profit == brute_force(instance)


@pytest.mark.parametrize("kinds", [1, 2], ids=["near ties", "two sizes"])
def test_differences_too_fine_for_floats_are_settled(engine, kinds):
    big = 10**40
    rows = [(u, v, big + u, big * (1 + v % kinds) + 3 * u + v) for u in range(5) for v in range(u)]
    instance = make([2 * big + 5] * 5, rows)
    assert proved(instance).profit == brute_force(instance)


@pytest.mark.parametrize("wide", [False, True])
def test_the_proof_holds_at_every_pause_and_the_bound_never_rises(wide):
    instance = tight(12, 60, 1, wide=wide)
    search = BranchAndCut(instance, instance.candidates)
    bounds = [checked(instance, search)]
    while search.advance(0.002 * len(bounds)):
        bounds.append(checked(instance, search))
    assert search.closed
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[0] > bounds[-1]


def test_proofs_have_cuts_fixings_and_branches():
    """Any one proof may do without a kind of step, so it goes on until it has met them all."""
    missing = {int, Row, Pack, Fix}
    for seed in range(50):
        missing -= set(map(type, proved(tight(12, 60, seed)).certificate().steps))
        if not missing:
            break
    assert not missing


def test_pauses_do_not_change_the_outcome():
    instance = tight(10, 45, 2)
    paused = BranchAndCut(instance, instance.candidates)
    while paused.advance(0.001):
        pass
    assert paused.certificate() == proved(instance).certificate()


@pytest.mark.parametrize("wide", [False, True])
def test_an_offered_optimum_is_kept_and_proved(wide):
    instance = tight(10, 45, 1, wide=wide)
    alone, helped = proved(instance), BranchAndCut(instance, instance.candidates)
    helped.offer(alone.solution)
    helped.advance(60)
    assert helped.solution == alone.solution
    assert checked(instance, helped) == alone.profit


def test_an_offered_solution_that_meets_the_bound_ends_the_search():
    """The LP of this path has the value 2, so there is nothing to branch on."""
    instance = make([1] * 4, [(v, v + 1, 1, 1) for v in range(3)])
    search = BranchAndCut(instance, instance.candidates)
    search.offer([0, 2])
    search.advance(60)
    assert checked(instance, search) == 2
    assert int not in map(type, search.certificate().steps)


def test_a_proof_stops_growing_before_it_is_too_long_to_check(monkeypatch):
    monkeypatch.setattr(settings, "MOST_TERMS", 50_000)
    instance = tight(60, 400, 0)
    search = BranchAndCut(instance, instance.candidates)
    search.advance(60)
    assert search.advance(60) == 0
    assert checked(instance, search) > search.profit


def test_parity_alone_can_make_an_instance_infeasible(engine):
    """Each node of an odd ring needs exactly one edge, and the LP takes half of each."""
    instance = make([1] * 7, [(v, (v + 1) % 7, 1, 1) for v in range(7)], min_load=[1] * 7)
    assert proved(instance).bound is None


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("miplib-p0033", -3089),
        ("miplib-lseu", -1120),
        ("miplib-mod008", -307),
        ("choice-I05", 3900),
    ],
)
def test_public_models_are_proved_at_their_known_optima(shared_data, name, optimum):
    assert proved(dm.read(shared_data / "models" / f"{name}.mps.gz")).profit == optimum
