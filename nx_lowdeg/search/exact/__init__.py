"""Proofs of optimality, by pricing, decomposition and branch-and-cut."""
