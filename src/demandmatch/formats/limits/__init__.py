"""Limits on a table: their text, their groups and bounds, and the nodes that they become."""
