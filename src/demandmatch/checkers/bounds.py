"""The upper bound that a certificate proves, by the proved code in `checkers.results`."""

from demandmatch.checkers.results.bounds import certified_bound, counted_bound
from demandmatch.checkers.results.duality import price_total

__all__ = ["certified_bound", "counted_bound", "price_total"]
