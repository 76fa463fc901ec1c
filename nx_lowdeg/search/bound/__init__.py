"""The Lagrangian bound: penalties on nodes, and the reduced costs that they give."""
