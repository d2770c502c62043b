"""The conversion of whole arrays, against Python's own printing of each number."""

import numpy as np
import pytest

from demandmatch.arguments.aligning import plain_values
from demandmatch.arguments.decimals import array_on_grid
from demandmatch.arguments.scaling import scaled_column
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import decimal_parts, on_one_grid

RNG, COUNT = np.random.default_rng(0), 6000
TWOS, TENS = 2.0 ** np.arange(-1074, 1024), np.array([float(f"1e{k}") for k in range(-300, 300)])
ARRAYS = {
    "uniform": RNG.random(3 * COUNT),
    "cents": np.round(RNG.normal(0, 1e4, COUNT), 2),
    "any bits": RNG.integers(2**64, size=COUNT, dtype=np.uint64).view(np.float64),
    "ties": RNG.integers(2**53, size=COUNT) / 2.0 ** RNG.integers(-8, 8, COUNT),
    "widened": RNG.random(COUNT, np.float32).astype(np.float64),
    "powers": np.concatenate([np.nextafter(x, to) for x in (TWOS, TENS) for to in (0, x, np.inf)]),
    "zeros": np.array([0.0, -0.0, 1e-30, 2e30]),
    "large": np.array([0.0, 1e17, 1e22, 1e23]),
    "whole": np.array([-3.0, 2.0**52]),
    "single": RNG.random(COUNT, np.float32),
    "any single": RNG.integers(2**32, size=COUNT, dtype=np.uint32).view(np.float32),
    "every half": np.arange(2**15, dtype=np.uint16).view(np.float16),
    "unsigned": np.array([0, 2**64 - 1], np.uint64),
    "lowest": np.array([-(2**63), 5]),
    "bytes": np.array([-128, 127], np.int8),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_an_array_means_what_its_numbers_print_as(name):
    values = ARRAYS[name][np.isfinite(ARRAYS[name])]
    numbers, scale = array_on_grid(values, -1)
    expected = on_one_grid([decimal_parts(x) for x in plain_values(values)])
    assert ([-n for n in numbers], scale) == expected


@pytest.mark.parametrize("last", ["-.5", "0.1234567890123456789", "1e-3", 0.1])
def test_a_long_list_means_the_same_as_a_short_one(last):
    numbers, scale = scaled_column(["12.50"] * COUNT + [last], "cost", str, signed=True)
    assert (list(numbers[-2:]), scale) == scaled_column(["12.50", last], "cost", str, signed=True)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (np.array([1, -2]), "1: demand -2 is negative"),
        (np.array([1, np.inf]), "1: demand inf is not a finite number"),
        (np.array([True]), "0: demand True is not a number"),
        (["1"] * COUNT + ["1-2"], f"{COUNT}: demand '1-2' is not a number"),
        (["1"] * COUNT + ["1_0"], f"{COUNT}: demand '1_0' is not a number"),
    ],
)
def test_a_bad_number_is_named_with_its_place(values, message):
    with pytest.raises(InputError, match=message):
        scaled_column(values, "demand", str, signed=False)
