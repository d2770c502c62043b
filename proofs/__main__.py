"""Machine-check the claims of proofs/README.md."""

import argparse
import sys

from proofs.catalogue import CLAIMS
from proofs.gate import report, settle_apart
from proofs.ledger import LEDGER, differences


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m proofs", description=__doc__)
    parser.add_argument("claims", nargs="*", metavar="CLAIM", help="run only these")
    parser.add_argument("--jobs", type=int, default=2, help="claims at a time (default 2)")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.claims if name not in CLAIMS]:
        parser.error(f"no such claim: {', '.join(unknown)}. proofs/README.md lists them")
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    stale = differences(LEDGER.read_text(encoding="utf-8"), CLAIMS.values())
    for difference in stale:
        print(f"FAIL {difference}")
    passed = report(settle_apart(arguments.claims or list(CLAIMS), arguments.jobs))
    return 0 if passed and not stale else 1


if __name__ == "__main__":
    sys.exit(main())
