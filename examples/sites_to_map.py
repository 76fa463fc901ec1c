"""From a CSV of sites, with names, latitudes and longitudes, to a map and a file of links.

Without a file it takes Norway's airports, from the airportsdata package. It writes links.csv,
links.geojson and map.png.
"""

import argparse
import sys
from pathlib import Path

import nx_lowdeg

from spreadsheet import as_text, read_sites


def norwegian_airports():
    import airportsdata

    airports = airportsdata.load("IATA").items()
    return {
        code: (a["lat"], a["lon"])
        for code, a in airports
        if a["icao"][:2] == "EN" and a["lat"] < 72
    }


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sites", nargs="?", help="a CSV file")
parser.add_argument("--ports", type=int, default=3, help="the most links at a site")
parser.add_argument("--out", type=Path, default=Path(), help="the folder to write to")
parser.add_argument("--encoding", help="the file's, if it is neither Unicode nor Windows-1252")
args = parser.parse_args()

try:
    sites = read_sites(args.sites, args.encoding) if args.sites else norwegian_airports()
    result = nx_lowdeg.solve(nx_lowdeg.Points(sites, "haversine"), args.ports)
    print(f"Linked {len(sites):,} sites with {result.weight:,.3f} km; the gap is {result.gap:.3%}.")

    links = result.to_pandas().rename(columns={"weight": "km"})
    links[["source", "target"]] = links[["source", "target"]].map(as_text)
    args.out.mkdir(parents=True, exist_ok=True)
    if args.sites and (args.out / "links.csv").resolve() == Path(args.sites).resolve():
        sys.exit("That would overwrite the sites. Name another folder with --out.")
    links.round(3).to_csv(args.out / "links.csv", index=False, encoding="utf-8-sig")
    result.to_geopandas().to_file(args.out / "links.geojson")

    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 8), layout="constrained")
    nx_lowdeg.draw(result, figure.subplots())
    figure.savefig(args.out / "map.png", dpi=110)
    print("Wrote links.csv, links.geojson and map.png.")
except (OSError, ValueError, LookupError, ImportError, nx_lowdeg.InfeasibleError) as error:
    sys.exit(str(error))
