"""Machine checks of the lemmas and of the checkers. README.md is the ledger."""
