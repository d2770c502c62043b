from pathlib import Path

import pytest

from benchmarks import seeds, simplex
from benchmarks.instances import load


@pytest.mark.parametrize("engine", simplex.ENGINES)
def test_every_engine_of_the_trial_proves_the_same_optimum(engine):
    instance = load("tight:60")
    ours, _ = simplex._proved(instance, simplex.ENGINES["Ours"], None, 100)
    theirs, _ = simplex._proved(instance, simplex.ENGINES[engine], None, 100)
    assert theirs.closed
    assert theirs.profit == ours.bound


def test_cliques_and_scaled_capacities():
    whole, scaled = load("cliques:3"), load("cliques:3*0.7")
    assert whole.edge_count == 18
    assert scaled.capacity == tuple(7 * b // 10 for b in whole.capacity)
    assert set(load("unit-cliques:3").demand) == {1}


def test_a_folder_that_is_no_checkout_is_refused(capsys):
    with pytest.raises(SystemExit):
        seeds.main(["cliques:3", "--against", str(Path(__file__).parent)])
    assert "is no checkout" in capsys.readouterr().err
