"""A short run of each fuzz target, and every input that a long run has failed on."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fuzz.targets import DATA, TARGETS

PIECES = st.binary(max_size=2) | st.sampled_from([b"\n", b'"', b",", b"-", b"1e999999999", b"null"])


@pytest.mark.parametrize("name", TARGETS)
@settings(max_examples=settings().max_examples // 3)
@given(data=st.data())
def test_a_damaged_sample_raises_only_our_errors(name, data):
    target, samples = TARGETS[name]
    content = samples[data.draw(st.integers(0, len(samples) - 1))]
    start = data.draw(st.integers(0, len(content)))
    stop = start + data.draw(st.sampled_from([0, 1, 10, len(content)]))
    target(content[:start] + data.draw(PIECES) + content[stop:])


@pytest.mark.parametrize("path", sorted(DATA.glob("fuzz/*/*")), ids=lambda path: path.name)
def test_findings(path):
    TARGETS[path.parent.name][0](path.read_bytes())
