"""The other arguments: positions, lists of nodes, numbers by node and pairs of nodes."""
