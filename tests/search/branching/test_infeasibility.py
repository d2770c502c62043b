from dataclasses import replace

from hypothesis import given

from demandmatch import strategies
from demandmatch.checkers.bounds import certified_bound
from demandmatch.model.certificates import Blend, Cases, capacity_row, least_row, rows_used
from demandmatch.search.branching.infeasibility import irreducible_refutation
from demandmatch.search.branching.presolve import one_node_refutation
from tests.oracles import brute_force, make
from tests.search.branching.proving import proved


def needy(instance, proof):
    ranked = enumerate(instance.ranked_nodes)
    return {node for rank, node in ranked if least_row(rank) in rows_used(proof)}


def crowded():
    """Jobs 0 to 2 can only go to machine 20, which holds two. The proof counts all 20 jobs."""
    rows = [(job, 20, (1, 5), 1) for job in range(20)]
    rows += [(job, 21, (1, 5), 1) for job in range(3, 20)]
    instance = make([1] * 20 + [10, 85], rows, min_load=[1] * 20 + [0, 0])
    jobs = [least_row(instance.ranks[job]) for job in range(20)]
    machines = [capacity_row(instance.ranks[machine]) for machine in (20, 21)]
    return instance, Cases(None, (Blend(jobs + machines, [5] * 20 + [1, 1]),))


def test_only_the_jobs_that_are_crowded_out_remain():
    instance, wordy = crowded()
    assert certified_bound(instance, wordy) is None
    proof = irreducible_refutation(instance, wordy, 10, lambda: False)
    assert certified_bound(instance, proof) is None
    assert needy(instance, proof) == {0, 1, 2}


def test_without_time_the_proof_stays_as_it_is():
    instance, wordy = crowded()
    assert irreducible_refutation(instance, wordy, 10, lambda: True) is wordy


@given(strategies.wide_instances())
def test_no_least_load_of_the_proof_can_be_spared(instance):
    if one_node_refutation(instance) is not None or brute_force(instance) is not None:
        return
    proof = irreducible_refutation(instance, proved(instance).certificate(), 100, lambda: False)
    assert certified_bound(instance, proof) is None
    nodes = needy(instance, proof)
    for spared in nodes:
        least = [amount * (v in nodes - {spared}) for v, amount in enumerate(instance.min_load)]
        assert brute_force(replace(instance, min_load=tuple(least))) is not None
