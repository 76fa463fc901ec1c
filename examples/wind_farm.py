"""Cables for an offshore wind farm: from a table of turbines to a picture and a bill of materials.

The table has the columns name, x and y in metres, kind ("turbine" or "substation") and mw. Without
a file, the script makes up a farm. It saves the list of links beside the picture, as cables.csv.

python examples/wind_farm.py [picture.png] [sites.csv]
"""

import argparse
import sys
from itertools import combinations, product
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import Delaunay, QhullError

import nx_lowdeg

from spreadsheet import as_text, read_table

PORTS, BAYS = 3, 6  # the most cables at a turbine, and at a substation
SUBSTATION_MW = 360
CLEARANCE = 50  # metres from a link to any site but its own two
CABLES = pd.DataFrame(  # from the thinnest up; the figures are made up
    {"cable": ["150 mm2", "400 mm2", "800 mm2"], "mw": [30, 48, 66], "eur_per_m": [220, 340, 520]}
)


def made_up_farm():
    row, column = np.divmod(np.arange(77), 11)
    x, y = 1000.0 * column + 350 * row, 1300.0 * row + 18 * (column - 5) ** 2
    kept = (np.abs(column - 5) / 6.4) ** 2 + (np.abs(row - 3) / 3.9) ** 2 < 1.02
    turbines = pd.DataFrame({"x": x, "y": y, "kind": "turbine", "mw": np.where(row < 4, 8.4, 9.5)})
    turbines = turbines[kept].set_axis([f"T{k + 1}" for k in range(kept.sum())])
    stations = pd.DataFrame(
        {"x": [3400, 8700], "y": [3300, 4650], "kind": "substation"}, ["West", "East"]
    )
    return pd.concat([turbines, stations])


def read_farm(path, encoding):
    rows = read_table(path, ["kind"], ["x", "y", "mw"], encoding)
    for name, row in rows.items():
        row["kind"] = row["kind"].lower()
        if row["kind"] not in ("turbine", "substation"):
            raise ValueError(f'{name} is a {row["kind"]!r}. Write "turbine" or "substation".')
        for heading in ("x", "y", "mw") if row["kind"] == "turbine" else ("x", "y"):
            if row[heading] is None:
                raise ValueError(f"{name} has no {heading}. Fill it in.")
    sites = pd.DataFrame.from_dict(rows, orient="index")
    if sites.kind.nunique() < 2:
        raise ValueError('A farm needs a site of the kind "turbine", and one of "substation".')
    if np.ptp(sites[["x", "y"]].to_numpy(), axis=0).max() < 2 * CLEARANCE:
        raise ValueError("The whole farm is too small to be true. Give x and y in metres.")
    return sites


def neighbours(xy, diagonals):
    """Return the edges of the Delaunay triangulation, and with `diagonals` its diagonals too."""
    try:
        mesh = Delaunay(xy - xy.mean(axis=0))
    except QhullError:  # The sites lie in one row.
        return set(combinations(range(len(xy)), 2))
    pairs = {pair for corners in mesh.simplices for pair in combinations(sorted(corners), 2)}
    if diagonals:
        for corners, beside in zip(mesh.simplices, mesh.neighbors):
            for other in mesh.simplices[beside[beside >= 0]]:
                pairs.add(tuple(sorted(set(corners) ^ set(other))))  # the corners not shared
    return pairs


def candidate_links(sites, diagonals, all_feeders):
    """Make a graph of the links between neighbours and the feeders, if they pass no other site."""
    xy, is_station = sites[["x", "y"]].to_numpy(float), (sites.kind == "substation").to_numpy()
    feeders = product(np.flatnonzero(is_station), np.flatnonzero(~is_station))
    pairs = np.array(sorted(neighbours(xy, diagonals) | set(feeders)))
    lines = shapely.linestrings(xy[pairs])
    link, site = shapely.STRtree(shapely.points(xy)).query(lines, "dwithin", CLEARANCE)
    is_clear = np.ones(len(pairs), bool)
    is_clear[link[(site != pairs[link, 0]) & (site != pairs[link, 1])]] = False
    if all_feeders:
        is_clear |= is_station[pairs].any(axis=1)

    graph = nx.Graph()
    graph.add_nodes_from(sites.to_dict("index").items())
    for (u, v), line in zip(pairs[is_clear], lines[is_clear]):
        graph.add_edge(sites.index[u], sites.index[v], weight=line.length)
    return graph


def crossings(cables):
    return shapely.STRtree(cables.geometry).query(cables.geometry, "crosses").shape[1] // 2


def lay_cables(sites, all_feeders=False, **limits):
    """Solve with the diagonals. If two links between turbines then cross, solve without."""
    stations = sites.index[sites.kind == "substation"]
    for diagonals in (True, False):
        graph = candidate_links(sites, diagonals, all_feeders)
        result = nx_lowdeg.solve(graph, roots=stations, demand="mw", **limits)
        cables = result.to_geopandas()
        if not crossings(cables[~cables.source.isin(stations)]):
            break
    return result


def main(picture, path, encoding, all_feeders):
    sites = read_farm(path, encoding) if path else made_up_farm()
    result = lay_cables(
        sites,
        all_feeders,
        max_degree=np.where(sites.kind == "substation", BAYS, PORTS),
        capacity=CABLES.mw.max(),
        root_capacity=SUBSTATION_MW,
    )
    print(result)
    cables = result.to_geopandas().rename(columns={"weight": "metres"})
    print(f"The fullest cable carries {cables.load.max():g} MW. Crossings: {crossings(cables)}.")
    places = shapely.points(sites.x, sites.y)
    near = [shapely.dwithin(line, places, CLEARANCE).sum() for line in cables.geometry]
    print(f"Links within {CLEARANCE} m of a third site: {sum(count > 2 for count in near)}.")

    thinnest = CABLES.iloc[CABLES.mw.searchsorted(cables.load)].reset_index(drop=True)
    cables = cables.assign(cable=thinnest.cable, eur=thinnest.eur_per_m * cables.metres)
    bill = cables.assign(links=1).groupby("cable")[["links", "metres", "eur"]].sum()
    bill.loc["total"] = bill.sum()
    print(f"\nBill of materials\n{bill.to_string(float_format='{:,.0f}'.format)}")

    listed, file = cables.drop(columns="geometry"), picture.with_name("cables.csv")
    listed[["source", "target"]] = listed[["source", "target"]].map(as_text)
    if path and file.resolve() == path.resolve():
        raise ValueError("cables.csv would overwrite the sites. Put the picture in another folder.")
    listed.round(3).to_csv(file, index=False, encoding="utf-8-sig")
    plt.figure(figsize=(8, 5.5), layout="constrained")
    nx_lowdeg.draw(result)
    plt.savefig(picture, dpi=110)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("python ")[0])
    parser.add_argument("picture", nargs="?", type=Path, default=Path("wind_farm.png"))
    parser.add_argument("path", nargs="?", type=Path, metavar="sites", help="a CSV file")
    parser.add_argument("--encoding", help="the file's, if it is neither Unicode nor Windows-1252")
    parser.add_argument(
        "--all-feeders", action="store_true", help="allow feeders over turbines, to be bent later"
    )
    try:
        main(**vars(parser.parse_args()))
    except (nx_lowdeg.InfeasibleError, nx_lowdeg.NoTreeFoundError) as error:
        sys.exit(
            f"{error}\nThe limits stand at the top of this script. Feeders that pass within "
            f"{CLEARANCE} m of a turbine are left out, unless you pass --all-feeders."
        )
    except (OSError, ValueError, LookupError) as error:
        sys.exit(str(error))
