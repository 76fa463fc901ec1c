"""Beyond the paper: near-optimal trees with a proved bound, and proved optima."""
