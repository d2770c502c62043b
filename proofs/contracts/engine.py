"""Runs CrossHair on a harness, and believes nothing short of "Confirmed over all paths".

A harness has one true `post:` line, and false ones that end in `# planted`.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial, reduce
from unittest.mock import patch

from crosshair.core_and_libs import MessageType, analyze_function, run_checkables
from crosshair.options import AnalysisKind, AnalysisOptionSet

from proofs.claims import Claim, Finding, Strength, Verdict, file_of

CONFIRMATION = "Confirmed over all paths."
CPU_SECONDS = 240
"""For one condition. Many times what any needs, so that a busy machine changes no verdict."""


def _no_words(*_: object) -> str:
    return "?"


def _gcd(*numbers: int) -> int:
    return reduce(lambda a, b: math.gcd(a, b), numbers, 0)


# Printing a symbolic number makes CrossHair try its values one by one, which never ends. And its
# own gcd takes only two arguments.
STAND_INS: Mapping[str, object] = {
    "demandmatch.model.instance.Instance.demand_text": _no_words,
    "demandmatch.model.instance.Instance.profit_text": _no_words,
    "demandmatch.checkers.feasibility.shown": _no_words,
    "demandmatch.checkers.bounds.shown": _no_words,
    "demandmatch.checkers.bounds._describe_excess": _no_words,
    "demandmatch.checkers.results.decimal_text": _no_words,
    "demandmatch.checkers.bounds.gcd": _gcd,
    "demandmatch.checkers.knapsack.gcd": _gcd,
}


def contract(harness: Callable[..., object], assuming: Mapping[str, object] | None = None) -> Claim:
    """The harness as a claim. `assuming` replaces callees by what other claims prove of them."""
    posts = [line for line in (harness.__doc__ or "").splitlines() if "post:" in line]
    stand_ins = {**STAND_INS, **(assuming or {})}
    checks = [partial(_analyse, harness, i, stand_ins) for i in range(len(posts))]
    planted = [line.endswith("# planted") for line in posts]
    if planted != [False] + [True] * (len(posts) - 1):
        raise ValueError(f"{harness.__name__} needs one postcondition, and then only planted ones")
    return Claim(
        harness.__name__, Strength.ALL_NUMBERS, file_of(harness), checks[0], tuple(checks[1:])
    )


@contextmanager
def _standing_in(stand_ins: Mapping[str, object]) -> Iterator[None]:
    with ExitStack() as stack:
        for name, stand_in in stand_ins.items():
            stack.enter_context(patch(name, stand_in))
        yield


def _analyse(harness: Callable[..., object], post: int, stand_ins: Mapping[str, object]) -> Finding:
    counts: Counter[str] = Counter()
    options = AnalysisOptionSet(
        analysis_kind=[AnalysisKind.PEP316],
        per_condition_timeout=CPU_SECONDS,
        per_path_timeout=CPU_SECONDS,
        stats=counts,
    )
    with _standing_in(stand_ins):
        messages = run_checkables(analyze_function(harness, options)[post : post + 1])
    said = [(message.state, message.message) for message in messages]
    if said == [(MessageType.CONFIRMED, CONFIRMATION)]:
        return Finding(Verdict.CONFIRMED, f"{CONFIRMATION} (paths: {counts['num_paths']:,})")
    # A harness that crashes refutes nothing: only a false postcondition counts.
    refuted = [state for state, _ in said] == [MessageType.POST_FAIL]
    detail = " ".join(text for _, text in said) or "CrossHair said nothing."
    return Finding(Verdict.REFUTED if refuted else Verdict.UNSETTLED, detail)
