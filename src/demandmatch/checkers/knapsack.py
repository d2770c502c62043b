"""Whether a knapsack can exceed a limit, by the proved code in `checkers.results`."""

from demandmatch.checkers.results.knapsack import Item, most_items, packing_above

__all__ = ["Item", "most_items", "packing_above"]
