"""Section 6: demand matching on forests."""
