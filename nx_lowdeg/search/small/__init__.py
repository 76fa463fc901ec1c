"""Many small problems at once, each solved by branch-and-bound in compiled code."""
