"""Equal demands, solved exactly in polynomial time: by a flow, and by the blossom algorithm.

Where all edges at a node have one demand, only their number matters, and the instance is a
b-matching with lower and upper bounds on the degrees. `optimum` is the way in.
"""
