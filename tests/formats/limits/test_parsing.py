"""The text of a limit, and `Limit` itself."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.formats.limits.limit import FileColumn
from demandmatch.formats.limits.parsing import given_limits, parse_limit


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("salary <= 32000", dm.Limit("salary", at_most="32000")),
        ("count = 5", dm.Limit(exactly="5")),
        ("COUNT==5", dm.Limit(exactly="5")),
        ("count Per team<=2", dm.Limit(per="team", at_most="2")),
        ("2 ≥ count per team", dm.Limit(per="team", at_most="2")),
        ("größe >= .5", dm.Limit("größe", at_least=".5")),
        ("1<=h per w,d<=8e0", dm.Limit("h", per=["w", "d"], at_least="1", at_most="8e0")),
        ("8 >= h >= 1", dm.Limit("h", at_least="1", at_most="8")),
        ("rate per each links <= inf", dm.Limit("rate", each="links", at_most="inf")),
        ("r per each l, day <= 1", dm.Limit("r", per="day", each="l", at_most="1")),
        ('"count" per "each" = 1', dm.Limit("count", per="each", exactly="1")),
        ('"a ""b"" <= c" <= 1', dm.Limit('a "b" <= c', at_most="1")),
        ("r per h <= ../d/h.csv[r]", dm.Limit("r", per="h", at_most=FileColumn("../d/h.csv", "r"))),
        (r"C:\h.csv[r] <= r per h", dm.Limit("r", per="h", at_least=FileColumn(r"C:\h.csv", "r"))),
        ('r per h = "a b"["r [GB]"]', dm.Limit("r", per="h", exactly=FileColumn("a b", "r [GB]"))),
    ],
)
def test_a_text_is_its_limit(text, limit):
    assert parse_limit(text) == limit


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("^", "expected a column's heading"),
        ("salary^", "expected <=, >= or ="),
        ("salary <=^", "expected a number"),
        ("salary ^< 5", "write <="),
        ("unit ^cost <= 5", "double quotes"),
        ("count ^by team <= 5", "expected per"),
        ("^per team <= 2", "or count, before per"),
        ("count per ^<= 2", "heading"),
        ("count per a, ^<= 2", "heading"),
        ("a ^+ b <= 5", "totals one column"),
        ("a <= ^32,000", "plain digits"),
        ("a <= ^$5", "plain digits"),
        ("a <= ^budget", "FILE.COLUMN."),
        ("a <= 5 ^and b <= 3", "should end here"),
        ("1 <= a ^>= 3", "the same way"),
        ("1 = a ^<= 3", "the same way"),
        ("1 <= ^2", "a number goes in double quotes"),
        ('^"unit cost <= 5', "never closed"),
        ("r per each a, ^each b <= 1", "only one column"),
        ("r per h <= h.csv[free ^ram]", "expected ]"),
        ("a <= ^__import__('os').getpid()", "expected a number"),
    ],
)
def test_an_error_points_to_the_place_and_shows_a_form_that_works(marked, cause):
    with pytest.raises(dm.InputError, match=cause) as caught:
        parse_limit(marked.replace("^", ""))
    first, _, caret, form = str(caught.value).split("\n")
    assert f"character {marked.index('^') + 1}:" in first
    assert caret.index("^") - 4 == marked.index("^")
    assert parse_limit(re.fullmatch("A form that works: '(.*)'", form)[1])


@given(st.lists(st.sampled_from([*'"<>=,[] 1.a\n', "count", " per ", " each ", "<=", "-"])))
def test_any_text_is_a_limit_or_a_clear_error(parts):
    try:
        limit = parse_limit("".join(parts))
    except dm.InputError as error:
        assert "limit" in str(error)
    else:
        assert str(parse_limit(str(limit))) == str(limit)


@given(
    st.lists(
        st.text() | st.sampled_from(["count", "Per", "each", "1e3", "inf"]),
        min_size=4,
        max_size=4,
        unique=True,
    )
)
def test_any_heading_survives_as_text(headings):
    total, one, other, each = headings
    bound = FileColumn(one, total)
    limit = dm.Limit(total, per=[one, other], each=each, at_least="1.5", at_most=bound)
    assert parse_limit(str(limit)) == limit


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({}, "has no bound"),
        ({"exactly": 1, "at_most": 2}, "not both"),
        ({"at_most": -1}, "negative"),
        ({"at_most": float("nan")}, "not a number"),
        ({"at_most": True}, "not a number"),
        ({"at_least": float("inf")}, "not a finite number"),
        ({"at_least": 3, "at_most": 2}, "no total is at least 3 and at most 2"),
        ({"at_most": {"a": 1}}, "has no groups"),
        ({"per": "t", "at_most": [1, 2]}, "which bound is whose"),
        ({"per": ["t", "t"], "at_most": 1}, "one column twice"),
        ({"total": 5, "at_most": 1}, "by its heading"),
    ],
)
def test_a_limit_that_means_nothing_is_refused(keywords, cause):
    with pytest.raises(dm.InputError, match=cause):
        dm.Limit(**keywords)


def test_limits_are_one_or_several_and_nothing_else():
    one = dm.Limit(exactly="1")
    assert given_limits(one) == given_limits("count = 1") == given_limits(iter([one])) == (one,)
    with pytest.raises(dm.InputError, match="is no limit; write limits="):
        given_limits({"salary": 3})
