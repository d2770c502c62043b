"""Demand matching, with certificates that are checked in exact arithmetic."""
