"""The LP-based methods of `solve`: each rounds an optimal extreme point and returns its prices."""
