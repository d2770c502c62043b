"""Sections 4 and 5: from a fractional point to a demand matching."""
