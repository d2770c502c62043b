"""Runs claims with their plants, and passes only if each is confirmed and each plant refuted."""

import multiprocessing
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass

from proofs.catalogue import CLAIMS
from proofs.claims import Claim, Finding, Verdict
from proofs.ledger import count_line


@dataclass(frozen=True)
class Outcome:
    name: str
    finding: Finding
    plants: tuple[Finding, ...]
    seconds: float

    @property
    def faults(self) -> list[str]:
        faults = [
            f"plant {number} is {plant.verdict.value}: {plant.detail}"
            for number, plant in enumerate(self.plants, 1)
            if plant.verdict is not Verdict.REFUTED
        ]
        if not self.plants:
            faults.append("no plant shows that this claim is able to fail")
        if self.finding.verdict is not Verdict.CONFIRMED:
            faults.insert(0, f"the claim is {self.finding.verdict.value}: {self.finding.detail}")
        return faults


def settle(claim: Claim) -> Outcome:
    start = time.process_time()
    finding, *plants = map(_attempt, (claim.check, *claim.plants))
    return Outcome(claim.name, finding, tuple(plants), time.process_time() - start)


def _attempt(check: Callable[[], Finding]) -> Finding:
    try:
        return check()
    except Exception as error:
        return Finding(Verdict.UNSETTLED, f"it raised {error!r}")


def _settle_named(name: str) -> Outcome:
    return settle(CLAIMS[name])


def settle_apart(names: Sequence[str], jobs: int) -> Iterator[Outcome]:
    """A fresh process for each claim: z3's course depends on what it was asked before."""
    forking = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if forking else "spawn")
    context.set_forkserver_preload([__name__])

    def apart(name: str) -> Outcome:
        with ProcessPoolExecutor(1, context) as process:
            try:
                return process.submit(_settle_named, name).result()
            except BrokenProcessPool:
                lost = Finding(Verdict.UNSETTLED, "its process died")
                return Outcome(name, lost, (lost,) * len(CLAIMS[name].plants), 0)

    with ThreadPoolExecutor(jobs) as threads:
        yield from threads.map(apart, names)


def report(outcomes: Iterable[Outcome]) -> bool:
    """Print each outcome and then the count, and return whether all is well."""
    seen = []
    for outcome in outcomes:
        seen.append(outcome)
        word, lines = (
            ("FAIL", outcome.faults) if outcome.faults else ("ok", [outcome.finding.detail])
        )
        for line in lines:
            print(f"{word:<5}{outcome.name:<36}{outcome.seconds:5.1f} s  {line}", flush=True)
    confirmed = [outcome.finding.verdict is Verdict.CONFIRMED for outcome in seen]
    refuted = [plant.verdict is Verdict.REFUTED for outcome in seen for plant in outcome.plants]
    print(count_line(sum(confirmed), len(confirmed), sum(refuted), len(refuted)))
    return bool(seen) and not any(outcome.faults for outcome in seen)
