"""Mutation testing of `demandmatch.checkers`."""
