"""Finding good sets."""
