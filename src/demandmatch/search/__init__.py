"""The search behind the methods `auto` and `exact`. It is private; docs/search.md explains it.

`decomposition` splits an instance into components. `primal` has the heuristics that improve each
component's incumbent, `bounds` the Lagrangian bounds, and `branching` the branch and cut. `plan`
decides which of them runs when. Floats steer all this, but every profit and bound that leaves the
package is an exact integer.

An edge is a 0/1 column, a node is a row, and an *end* is an entry of the matrix. A node's *load* is
its activity, between its *least load* and its capacity, and its *room* is the residual capacity. A
*split* is a Lagrangian decomposition, and a *kernel* a compiled function. docs/glossary.md has the
other words.
"""
