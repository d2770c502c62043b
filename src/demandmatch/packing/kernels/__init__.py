"""Compiled knapsack algorithms on 64-bit numbers."""
