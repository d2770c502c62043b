from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.model.origin import Sided
from demandmatch.report.wording import IN_PICTURE, IN_TEXT, Vocabulary, number
from tests.report.pages import awkward


@given(
    st.fractions(),
    st.sampled_from([0, 0, 3, -3, 40, -900, 1900]),
    st.sampled_from([IN_PICTURE, IN_TEXT]),
)
def test_a_number_is_short_and_either_exact_or_marked(fraction, exponent, room):
    value = fraction * Fraction(10) ** exponent
    text = number(value, room)
    read = Fraction(Decimal(text.lstrip("≈").replace(",", "")))
    assert len(text.replace(",", "")) <= room + 6
    assert (read == value) != text.startswith("≈")
    assert abs(read - value) <= abs(value) / 200


def test_different_nodes_get_different_short_names():
    instance = awkward()
    twins = replace(instance, labels=(*instance.labels[:-2], "a" * 99, "a" * 98))
    names = Vocabulary(twins).short_names(range(twins.node_count))
    assert len(set(names.values())) == twins.node_count
    assert max(map(len, names.values())) <= 18


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ((1, "1", "2"), ["1", "'1'", "2"]),
        (("a", "a ", "a\tb"), ["a", "'a '", "'a\\tb'"]),
        (
            (Sided("source", 3), Sided("target", 3), Sided("target", 4)),
            ["source 3", "target 3", "4"],
        ),
        (("東京", "\x1b[0m", 10**5000), ["東京", "\\x1b[0m", "a number of over 1000 digits"]),
    ],
    ids=["types", "spaces", "sides", "unprintable"],
)
def test_names(labels, names):
    terms = Vocabulary(dm.from_edges([], dict.fromkeys(labels, 1)))
    assert [terms.node(v) for v in range(3)] == names
