"""Prove the theorem of specs/theorem.spec about the checker that is installed."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor

from proofs.verify import faults
from proofs.verify.prover import ToolError, first_doubt, is_proved
from proofs.verify.sorts import Refused
from proofs.verify.theorem import translated


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m proofs.verify", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these functions or lemmas")
    parser.add_argument("--jobs", type=int, default=2, help="proofs at a time (default 2)")
    parser.add_argument("--show", action="store_true", help="print the WhyML, and prove nothing")
    parser.add_argument("--faults", action="store_true", help="see that planted faults fail")
    arguments = parser.parse_args()
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    program = translated()
    files = program.files()
    if unknown := [name for name in arguments.names if name not in files]:
        parser.error(f"no such function or lemma: {', '.join(unknown)}")
    if unused := program.unused():
        raise Refused(f"nothing uses the specification of {', '.join(unused)}")
    chosen = {name: files[name] for name in arguments.names or files}
    if arguments.show:
        print(*chosen.values(), sep="\n")
        return 0
    with ThreadPoolExecutor(arguments.jobs) as threads:
        if arguments.faults:
            refused = bool(arguments.names) or faults.all_refused(threads)
            return 0 if faults.all_noticed(chosen, threads) and refused else 1
        proved = 0
        for name, outcome in zip(chosen, threads.map(is_proved, chosen.values()), strict=True):
            proved += outcome
            line = f"ok   {name}" if outcome else f"FAIL {name}, at {first_doubt(chosen[name])}"
            print(line, flush=True)
    print(f"{proved} of {len(chosen)} functions and lemmas proved")
    return 0 if proved == len(chosen) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (Refused, ToolError) as error:
        sys.exit(f"FAIL {error}")
