"""`python -m demandmatch` is the `demandmatch` command."""

import sys

from demandmatch.cli import main

if __name__ == "__main__":
    sys.exit(main())
