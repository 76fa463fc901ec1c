"""Fibre along the streets of Bubeneč in Prague, from one cabinet to every building.

python examples/fibre_streets.py [picture.png] [district.gpkg]

The file has the layers "streets" and "buildings". Without one, the script takes the district that
momepy ships. It saves fibre.gpkg beside the picture, with the layers "cables" and "trenches".
"""

import argparse
import math
from pathlib import Path

import geopandas
import matplotlib.pyplot as plt
import momepy
import networkx as nx

import nx_lowdeg

PORTS, FIBRES = 3, 24
SPARE = 0.25  # the share of spare fibres at the cabinet
SNAP = 0.5  # metres by which a street may miss another and still join it

parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
parser.add_argument("picture", nargs="?", type=Path, default=Path("fibre.png"))
parser.add_argument("district", nargs="?", help='a file with the layers "streets" and "buildings"')
args = parser.parse_args()
picture, file = args.picture, args.district or momepy.datasets.get_path("bubenec")

streets = geopandas.read_file(file, layer="streets").explode()
streets = streets.to_crs(streets.estimate_utm_crs())  # Web Mercator's metres are not true ones.
buildings = geopandas.read_file(file, layer="buildings", fid_as_index=True).to_crs(streets.crs)
for name in buildings.columns:  # Without a column of ids, the file's feature ids stay the labels.
    if name.lower() in ("id", "uid") and buildings[name].nunique() == len(buildings):
        buildings.index = buildings[name]

# Keep the largest connected piece, so that no building is joined to a stray footpath.
network = nx_lowdeg.street_graph(streets, snap=SNAP)
largest = max(nx.connected_components(network), key=len)
streets = streets.iloc[sorted({row for *_, row in network.edges(largest, data="row")})]

street_ends = streets.boundary.explode()
middle = street_ends.iloc[street_ends.distance(buildings.centroid.union_all().centroid).argmin()]
cabinet_ports = math.ceil((1 + SPARE) * len(buildings) / FIBRES)
sites = geopandas.GeoDataFrame(
    {"ports": [cabinet_ports, *[PORTS] * len(buildings)]},
    index=["cabinet", *buildings.index.astype(str)],
    geometry=[middle, *buildings.geometry],
    crs=streets.crs,
)

graph = nx_lowdeg.street_graph(streets, sites, snap=SNAP)
result = nx_lowdeg.solve(
    graph,
    max_degree="ports",
    metric="shortest_path",
    terminals=sites.index,
    roots="cabinet",
    capacity=FIBRES,
)
print(result)

cables, trenches = result.to_geopandas(), result.to_geopandas(by="edge")
cables.drop(columns="path", errors="ignore").to_file(
    picture.with_name("fibre.gpkg"), layer="cables"
)
trenches.to_file(picture.with_name("fibre.gpkg"), layer="trenches")
print(f"{cables.weight.sum():,.0f} m of cable lie in {trenches.weight.sum():,.0f} m of trench.")
print(f"The fullest trench holds {trenches.links.max()} cables.")

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 6.2), layout="constrained")
for axes, title in ((left, "Cables"), (right, "Trenches")):
    buildings.plot(ax=axes, color="#e8e4dc")
    streets.plot(ax=axes, color="#d8d8d8", linewidth=4, zorder=1)
    axes.set_title(title)
    axes.set_axis_off()
nx_lowdeg.draw(result, left)
for count, alike in trenches.groupby(trenches.links.clip(upper=4)):
    colour = ("#56687a", "#0072b2", "#e69f00", "#d55e00")[count - 1]
    label = ("1 cable", "2 cables", "3 cables", "4 or more")[count - 1]
    alike.plot(ax=right, color=colour, linewidth=0.8 * count, label=label)
west, south, east, north = buildings.buffer(25).total_bounds
for axes in (left, right):
    axes.set(xlim=(west, east), ylim=(south, north), adjustable="box")
right.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False, fontsize=9)
figure.savefig(picture, dpi=100)
