"""The `demandmatch` command."""
