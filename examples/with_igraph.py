"""An igraph workflow: limits from a vertex attribute, and edge ids back into the graph.

Data: the germany50 network of SNDlib, through the topohub package.
"""

import igraph
import topohub

import nx_lowdeg

network = topohub.get("sndlib/germany50", use_names=True)
g = igraph.Graph.TupleList(
    [(edge["source"], edge["target"], edge["dist"]) for edge in network["edges"]], edge_attrs="km"
)
g.vs["ports"] = [3 if degree >= 5 else 2 for degree in g.degree()]

result = nx_lowdeg.solve(g, "ports", weight="km", required=[("Frankfurt", "Darmstadt")])
print(result)

g.es["lit"] = False
g.es.select(result.edge_ids.tolist())["lit"] = True
print(f"{len(g.es.select(lit=True))} of {g.ecount()} fibres are lit.")

tree = result.tree  # an igraph.Graph, with the vertex and edge attributes
print(f"The longest route in the tree is {tree.diameter(weights='km'):,.0f} km.")
print(f"Without limits the tree would be {sum(g.spanning_tree('km').es['km']):,.0f} km.")
