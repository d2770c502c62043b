"""Finite claims, settled by running the shipped functions on every case."""
