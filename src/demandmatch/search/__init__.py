"""The search behind the methods `auto` and `exact`. It is private; docs/search.md explains it.

`decomposition` splits an instance into components. `primal` has the heuristics that improve each
component's incumbent, `bounds` the Lagrangian bounds, and `branching` the branch and cut. `plan`
decides which of them runs when. Floats steer all this, but every profit and bound that leaves the
package is an exact integer.
"""
