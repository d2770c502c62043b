"""The algorithms behind `schedule`. Each gives every edge the number of a slot."""
