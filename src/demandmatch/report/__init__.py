"""The HTML page of `demandmatch explain`, and the figures of `draw`."""
