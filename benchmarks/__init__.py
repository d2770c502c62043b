"""Measurements. Run `python -m benchmarks.compare` or `benchmarks.scaling` from the checkout."""
