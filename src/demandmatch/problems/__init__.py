"""Constructions of instances: random families, integrality-gap families and Theorem 2.1."""
