"""The first argument: what kind of graph it is, its weights, and the metric on its nodes."""
