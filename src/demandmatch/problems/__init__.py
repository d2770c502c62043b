"""Reductions, gap families, generators and the special cases in their own terms."""
