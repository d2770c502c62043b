"""Random tables and limits, against brute force that is written on pandas's `groupby`."""

from dataclasses import replace
from itertools import product

import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.checkers.feasibility import check_feasible
from demandmatch.formats.limits.limit import FileColumn

pytestmark = pytest.mark.filterwarnings("ignore::demandmatch.AssumptionWarning")

KEYS = {"team": ["a", "b", "c"], "day": [1, 2], "tags": ["x", "y", "z"]}
ROWS = st.lists(
    st.fixed_dictionaries(
        {
            "team": st.sampled_from([*KEYS["team"], None]),
            "day": st.sampled_from(KEYS["day"]),
            "tags": st.lists(st.sampled_from(KEYS["tags"]), unique=True),
            "size": st.integers(0, 5),
            "rate": st.integers(0, 12).map(lambda quarters: quarters / 4),
            "gain": st.integers(-3, 9),
        }
    ),
    min_size=1,
    max_size=7,
)
"""Quarters are exact as floats, so that pandas's sums are."""


@st.composite
def limits(draw):
    per = draw(st.lists(st.sampled_from(["team", "day"]), unique=True))
    each = draw(st.sampled_from([None, None, "tags"]))
    columns = [*per, each] if each else per
    keys = [key if len(key) > 1 else key[0] for key in product(*map(KEYS.get, columns)) if key]

    def bound(numbers):
        return draw(
            numbers | st.fixed_dictionaries(dict.fromkeys(keys, numbers)) if keys else numbers
        )

    low, high = st.sampled_from([0, 0, 0, 0.5, 1]), st.sampled_from([1, 1, 2, 2.75, 4, 7])
    sides = draw(
        st.sampled_from([["at_most"]] * 4 + [["at_least"], ["exactly"], ["at_least", "at_most"]])
    )
    bounds = {side: bound(high if side == "at_most" else low) for side in sides}
    return dm.Limit(draw(st.sampled_from([None, "size", "rate"])), per=per, each=each, **bounds)


LIMITS = st.lists(limits(), min_size=1, max_size=4)


def feasible_choices(rows, limits):
    """The gain of each choice of rows that meets the limits. A choice is a mask of bits."""
    table = pd.DataFrame(rows).assign(one=1, all=0).rename_axis("row").reset_index()
    every = table.merge(pd.DataFrame({"choice": range(2 ** len(rows))}), how="cross")
    for column in ("one", "size", "rate", "gain"):
        every[column] *= every["choice"] // 2 ** every["row"] % 2
    gains = every.groupby("choice")["gain"].sum().to_dict()
    for limit in limits:
        columns = list(limit.group_columns) or ["all"]
        spread = every.explode("tags") if limit.each else every
        totals = spread.groupby(["choice", *columns])[limit.total or "one"].sum()
        totals = {(at[0], at[1:] if len(at) > 2 else at[1]): x for at, x in totals.items()}
        listed = [key for b in (limit.lower, limit.upper) if isinstance(b, dict) for key in b]
        for choice, key in product(list(gains), {key for _, key in totals}.union(listed)):
            least, most = (b[key] if isinstance(b, dict) else b for b in (limit.lower, limit.upper))
            if not (least or 0) <= totals.get((choice, key), 0) <= (99 if most is None else most):
                gains.pop(choice, None)
    return gains


def instance_of(frame, limits, role="profit"):
    return dm.from_frame(frame, columns={role: "gain"}, limits=limits)


def is_feasible(instance, edges):
    try:
        check_feasible(instance, edges)
    except dm.Rejected:
        return False
    return True


@settings(max_examples=2 * settings().max_examples)
@given(ROWS, LIMITS)
def test_the_feasible_sets_are_the_choices_that_meet_the_limits(rows, limits):
    instance, edges = instance_of(pd.DataFrame(rows), limits), range(len(rows))
    choices = {c: [e for e in edges if c >> e & 1] for c in range(2 ** len(rows))}
    found = {choice for choice, chosen in choices.items() if is_feasible(instance, chosen)}
    assert found == set(feasible_choices(rows, limits))


@given(ROWS, LIMITS, st.sampled_from(["profit", "cost"]))
def test_the_answer_is_the_best_choice_or_a_proof_that_there_is_none(rows, limits, role):
    gains, instance = feasible_choices(rows, limits), instance_of(pd.DataFrame(rows), limits, role)
    result = dm.solve(instance)
    if gains:
        best = max(gains.values()) if role == "profit" else -min(gains.values())
        assert (result.status, result.profit) == ("optimal", best)
        assert sum(1 << e for e in result.edges) in gains
    else:
        assert result.status == "infeasible"
    report = dm.check(instance, result)
    assert report.verdict == result.status
    assert [word for word in ("node", "edge") if word in f"{result} {report}"] == []


@given(ROWS, LIMITS, st.data())
def test_the_order_of_rows_and_of_limits_changes_no_optimum(rows, limits, data):
    shuffled = data.draw(st.permutations(rows)), data.draw(st.permutations(limits))
    one, other = (dm.solve(instance_of(pd.DataFrame(r), x)) for r, x in ((rows, limits), shuffled))
    assert (one.status, one.profit) == (other.status, other.profit)


@given(ROWS, LIMITS)
def test_files_and_frames_give_one_instance(tmp_path_factory, rows, limits):
    folder, frame = tmp_path_factory.mktemp("limits"), pd.DataFrame(rows)
    frame.assign(tags=frame["tags"].map(";".join)).to_csv(folder / "rows.csv")
    texts = []
    for i, limit in enumerate(limits):
        files = {}
        for side in ("at_least", "at_most", "exactly"):
            if isinstance(bounds := getattr(limit, side), dict):
                series = pd.Series(bounds, name="bound").rename_axis(list(limit.group_columns))
                series.to_csv(path := folder / f"{i} {side}.csv")
                files[side] = FileColumn(str(path), "bound")
        texts.append(str(replace(limit, **files)))
    read = dm.read(folder / "rows.csv", columns={"profit": "gain"}, limits=texts)
    polars = instance_of(pl.DataFrame(rows, strict=False), limits)
    assert read.digest == instance_of(frame, limits).digest == polars.digest
