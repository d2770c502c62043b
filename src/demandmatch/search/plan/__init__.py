"""The scheduler: which component gets which algorithm, and for how long. Start at `auto.py`."""
