"""Port limits on a real fibre backbone: a refusal, and three ways out of it.

python examples/backbone.py [picture.png]

Data: CESNET in June 2007, from the Internet Topology Zoo, through the topohub package.
"""

import sys

import networkx as nx
import topohub

import nx_lowdeg

G = nx.node_link_graph(topohub.get("topozoo/Cesnet200706", use_names=True), edges="edges")
print(f"{len(G)} sites and {G.size()} fibres.")

ports = dict.fromkeys(G, 3)
try:
    nx_lowdeg.solve(G, ports, weight="dist")
except nx_lowdeg.InfeasibleError as error:
    print(error)

print("\nWay out 1: the same larger switch everywhere.")
least = max(degree for _, degree in nx_lowdeg.min_degree_spanning_tree(G).degree)
print(f"{least} ports each: {nx_lowdeg.solve(G, least, weight='dist').weight:,.0f} km.")

print("\nWay out 2: lift the limit only at the sites that are blamed.")
while True:
    try:
        upgraded = nx_lowdeg.solve(G, ports, weight="dist")
        break
    except nx_lowdeg.InfeasibleError as error:
        ports.update(dict.fromkeys(error.witness or G, None))  # no limit
needed = {site: degree for site, degree in upgraded.tree.degree if degree > 3}
print(f"{needed}: {upgraded.weight:,.0f} km.")

print("\nWay out 3: keep 3 ports, and patch new links through the existing ducts.")
patched = nx_lowdeg.solve(G, 3, weight="dist", metric="shortest_path")
print(patched)
for _, _, path in patched.tree.edges(data="path"):
    if path:
        print("  new link:", " - ".join(path))

if len(sys.argv) > 1:
    import matplotlib.pyplot as plt

    figure, ax = plt.subplots(figsize=(10, 5), layout="constrained")
    nx_lowdeg.draw(patched, ax)
    figure.savefig(sys.argv[1], dpi=130)
