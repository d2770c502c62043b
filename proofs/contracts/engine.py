"""Runs CrossHair on a harness, and believes nothing short of "Confirmed over all paths".

A harness has one true `post:` line, and false ones that end in `# planted`.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from unittest.mock import patch

from crosshair.core_and_libs import MessageType, analyze_function, run_checkables
from crosshair.options import AnalysisKind, AnalysisOptionSet

from proofs.claims import Claim, Finding, Strength, Verdict, file_of

CONFIRMATION = "Confirmed over all paths."
CPU_SECONDS = 240
"""For one condition. Many times what any needs, so that a busy machine changes no verdict."""


def _no_words(*_: object) -> str:
    return "?"


# Printing a symbolic number makes CrossHair try its values one by one, which never ends.
STAND_INS = (
    "demandmatch.model.instance.Instance.demand_text",
    "demandmatch.model.instance.Instance.profit_text",
    "demandmatch.checkers.results.feasibility.shown",
    # Symbolic numbers are no plain integers, so the test of the instance would refuse them.
    "demandmatch.checkers.guards.Once.__call__",
)


def contract(harness: Callable[..., object]) -> Claim:
    posts = [line for line in (harness.__doc__ or "").splitlines() if "post:" in line]
    checks = [partial(_analyse, harness, i) for i in range(len(posts))]
    planted = [line.endswith("# planted") for line in posts]
    if planted != [False] + [True] * (len(posts) - 1):
        raise ValueError(f"{harness.__name__} needs one postcondition, and then only planted ones")
    return Claim(
        harness.__name__, Strength.ALL_NUMBERS, file_of(harness), checks[0], tuple(checks[1:])
    )


@contextmanager
def _wordless() -> Iterator[None]:
    with ExitStack() as stack:
        for name in STAND_INS:
            stack.enter_context(patch(name, _no_words))
        yield


def _analyse(harness: Callable[..., object], post: int) -> Finding:
    counts: Counter[str] = Counter()
    options = AnalysisOptionSet(
        analysis_kind=[AnalysisKind.PEP316],
        per_condition_timeout=CPU_SECONDS,
        per_path_timeout=CPU_SECONDS,
        stats=counts,
    )
    with _wordless():
        messages = run_checkables(analyze_function(harness, options)[post : post + 1])
    said = [(message.state, message.message) for message in messages]
    if said == [(MessageType.CONFIRMED, CONFIRMATION)]:
        return Finding(Verdict.CONFIRMED, f"{CONFIRMATION} (paths: {counts['num_paths']:,})")
    # A harness that crashes refutes nothing: only a false postcondition counts.
    refuted = [state for state, _ in said] == [MessageType.POST_FAIL]
    detail = " ".join(text for _, text in said) or "CrossHair said nothing."
    return Finding(Verdict.REFUTED if refuted else Verdict.UNSETTLED, detail)
