"""A GraphBLAS workflow: a Matrix in, a Matrix out, and GraphBLAS operations on either side.

Data: the cost266 network of SNDlib, through the topohub package.
"""

import graphblas as gb
import networkx as nx
import topohub

network = topohub.get("sndlib/cost266")
n = len(network["nodes"])
entries = [(edge["source"], edge["target"], edge["dist"]) for edge in network["edges"]]
A = gb.Matrix.from_edgelist(entries, nrows=n, ncols=n)
A << gb.binary.min(A | A.T)
A = gb.select.valuelt(A, 1000).new()  # only spans under 1,000 km

T = nx.bounded_degree_spanning_tree(A, 3)

degrees = T.reduce_rowwise(gb.agg.count).new()
print(f"{T.nvals // 2} edges, {T.reduce_scalar().value / 2:,.0f} km.")
print(f"The largest degree is {degrees.reduce(gb.monoid.max).value}.")
print(f"{A.dup(mask=~T.S).nvals // 2} fibres are spare.")
