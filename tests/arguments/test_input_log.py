import pytest

import demandmatch as dm
from demandmatch.arguments.aligning import paired_columns
from demandmatch.arguments.input_log import Assumption, InputLog, Severity


def test_what_no_reader_uses_is_reported_by_its_weight():
    log = InputLog()
    weights = [Severity.QUIET, Severity.NOTED, Severity.ASSUMED, Severity.REFUSED]
    log.track("a", "column", "wxyz", weights.__getitem__).use(3)
    log.track("b", "entry", "wx", Severity.NOTED, "see the guide")
    first, second = log.close()
    assert (first, type(first)) == ("a: the columns 'x', 'y' play no part", Assumption)
    assert (second, type(second)) == ("b: the entries 'w', 'x' play no part; see the guide", str)


def test_a_refusal_names_only_what_is_refused():
    log = InputLog()
    log.track("a", "row", [1, 2], [Severity.NOTED, Severity.REFUSED].__getitem__)
    with pytest.raises(dm.InputError, match=r"^a: the row 2 cannot be used$"):
        log.close()


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"a": {"x": 1}, "b": {"y": 1}}, "a has 'x', but b has not"),
        ({"a": {"x": 1}, "b": {"x": 1, "y": 1}}, "b has 'y', but a has not"),
        ({"a": {"x": 1, "y": 2}, "b": {"y": 1, "x": 2}, "c": [1, 2]}, "c could follow either"),
        ({"a": [1], "b": [1, 2]}, "a has 1 entries, but b has 2"),
        ({"a": {1, 2}}, "a set has no order"),
    ],
)
def test_columns_that_cannot_be_paired_are_refused(columns, message):
    with pytest.raises(dm.InputError, match=message):
        paired_columns(InputLog(), columns)
