"""Files and networkx graphs, in and out."""
