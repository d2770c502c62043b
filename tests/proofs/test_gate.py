"""The gate must not take silence, a crash or an empty hypothesis for a proof."""

import pytest

pytest.importorskip("crosshair", reason="`tox -e proofs` installs it and runs these tests")

import z3

from proofs.claims import Claim, Finding, Strength, Verdict
from proofs.contracts import engine
from proofs.contracts.shapes import multigraphs, pick
from proofs.exhaustive.engine import every
from proofs.exhaustive.forests import rooted_forests
from proofs.gate import report, settle
from proofs.lemmas.engine import Step, lemma

CONFIRMED, REFUTED, UNSETTLED = Verdict


def true_for_all(n: int) -> int:
    """
    post: _ > n
    post: _ != 123456  # planted
    """
    return n + 1


def unreachable(n: int) -> int:
    """
    pre: n < n
    post: _ == 0
    """
    return n


def crashing(n: int) -> int:
    """
    post: _ == 0
    """
    raise KeyError


def endless(n: int) -> int:
    """
    post: _ <= 0
    """
    while n > 0:
        n -= 1
    return n


def test_crosshair_confirms_a_truth_and_refutes_its_plant():
    outcome = settle(engine.contract(true_for_all))
    assert outcome.faults == []
    assert outcome.finding.detail.startswith("Confirmed over all paths.")


@pytest.mark.parametrize("harness", [unreachable, crashing, endless])
def test_a_contract_that_is_not_settled_is_neither_confirmed_nor_refuted(harness, monkeypatch):
    monkeypatch.setattr(engine, "CPU_SECONDS", 0.3)
    assert engine.contract(harness).check().verdict is UNSETTLED


def test_a_harness_without_a_contract_is_an_error():
    with pytest.raises(ValueError, match="needs one postcondition"):
        engine.contract(pick)


def test_a_lemma_needs_a_true_conclusion_and_hypotheses_that_can_be_met():
    x = z3.Real("x")

    def verdict(*given):
        return lemma(lambda: [Step("step", given, x > 0)]).check().verdict

    assert (verdict(x > 1), verdict(x > -1), verdict(x > 1, x < 1)) == tuple(Verdict)


def test_an_enumeration_must_be_true_and_complete():
    def verdict(cases):
        return every(lambda: cases, bool, count=2).verdict

    assert (verdict([1, 2]), verdict([1, 0]), verdict([1])) == tuple(Verdict)


@pytest.mark.parametrize(
    ("verdicts", "passes", "count"),
    [
        ((CONFIRMED, REFUTED), True, "1 of 1 claims confirmed, 1 of 1 plants refuted"),
        ((UNSETTLED, REFUTED), False, "0 of 1 claims confirmed, 1 of 1 plants refuted"),
        ((REFUTED, REFUTED), False, "0 of 1 claims confirmed, 1 of 1 plants refuted"),
        ((CONFIRMED, CONFIRMED), False, "1 of 1 claims confirmed, 0 of 1 plants refuted"),
        ((CONFIRMED, UNSETTLED), False, "1 of 1 claims confirmed, 0 of 1 plants refuted"),
        ((CONFIRMED,), False, "1 of 1 claims confirmed, 0 of 0 plants refuted"),
    ],
)
def test_the_gate_needs_the_claim_confirmed_and_a_plant_refuted(verdicts, passes, count, capsys):
    check, *plants = (lambda verdict=verdict: Finding(verdict, "") for verdict in verdicts)
    claim = Claim("claim", Strength.EXHAUSTIVE, "", check, tuple(plants))
    assert report([settle(claim)]) is passes
    assert capsys.readouterr().out.splitlines()[-1] == count


def test_the_enumerations_have_their_known_sizes():
    assert [len(list(rooted_forests(n))) for n in range(9)] == [1, 1, 2, 4, 9, 20, 48, 115, 286]
    assert [len(shape) for shape in multigraphs(3, 6)] == [1] + [2] * 3 + [3] * 8
    assert {pick("abcde", index) for index in range(5)} == set("abcde")
