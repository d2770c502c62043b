"""Cutting planes: lifted knapsack cuts, mixed-integer rounding and zero-half cuts."""
