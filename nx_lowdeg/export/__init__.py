"""The ways out: a solution as a table of links, as lines on a map, or as a graph for a file."""
