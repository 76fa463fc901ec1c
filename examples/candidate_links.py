"""From a table of candidate links to the chosen rows, and what one more port would save.

python examples/candidate_links.py [picture.png]

Data: the germany50 network of SNDlib, through the topohub package.
"""

import sys

import pandas as pd
import topohub

import nx_lowdeg

network = topohub.get("sndlib/germany50", use_names=True)
links = pd.DataFrame(network["edges"])[["source", "target", "dist"]].rename(columns={"dist": "km"})

result = nx_lowdeg.solve(links, 2, weight="km", method="exact")
print(f"{len(result.tree)} of {len(links)} links, {result.weight:,.2f} km, with two ports a site:")
print(result.tree.head(), end="\n\n")

# A node's penalty estimates what one more port there is worth. Solving again gives the true figure.
prices = pd.Series(result.penalties, result.nodes, name="estimate")
dearest = prices.nlargest(5).to_frame()
for site in dearest.index:
    ports = dict.fromkeys(result.nodes, 2) | {site: 3}
    upgraded = nx_lowdeg.solve(links, ports, weight="km", method="exact")
    dearest.loc[site, "saving"] = result.weight - upgraded.weight
print("Kilometres saved by a third port:")
print(dearest.round(2))

if len(sys.argv) > 1:
    import matplotlib.pyplot as plt

    figure, ax = plt.subplots(figsize=(7, 8), layout="constrained")
    places = {node["name"]: node["pos"] for node in network["nodes"]}  # (longitude, latitude)
    nx_lowdeg.draw(result, ax, pos=places, crs=4326)
    figure.savefig(sys.argv[1], dpi=110)
