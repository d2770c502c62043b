"""Knapsack, assignment, b-matching and switch scheduling, each in its own terms."""
