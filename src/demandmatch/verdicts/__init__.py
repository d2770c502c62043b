"""Verdicts on any answer: ours or another solver's, a set, a fractional point or a schedule."""
