"""The scheduler: which component gets which algorithm, and for how long. `auto` is the way in."""
