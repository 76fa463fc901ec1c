"""One implementation of the Metric protocol for each kind of input."""
