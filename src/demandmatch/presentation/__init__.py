"""Answers as people read them: summaries, notebook views and frames. Nothing here is a check."""
