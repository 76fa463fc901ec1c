"""Serve each of Australia's airports from one of six cities, by links of a limited span.

python examples/several_sources.py [picture.png]

Data: the airportsdata package.
"""

import sys
from collections import Counter

import airportsdata

import nx_lowdeg

airports = {
    code: (a["lat"], a["lon"])
    for code, a in airportsdata.load("IATA").items()
    if a["country"] == "AU" and 112 < a["lon"] < 154
}
sites = nx_lowdeg.Points(airports, "haversine")
sources = ["SYD", "MEL", "BNE", "PER", "ADL", "DRW"]

try:
    nx_lowdeg.solve(sites, roots=sources, max_children=2, max_length=200)
except nx_lowdeg.InfeasibleError as error:
    print(error, end="\n\n")

result = nx_lowdeg.solve(sites, roots=sources, max_children=2, max_length=300)
print(result)


def source_of(site):
    while result.parents[site] is not None:
        site = result.parents[site]
    return site


print("Sites by source:", dict(Counter(map(source_of, airports)).most_common()))

if len(sys.argv) > 1:
    import matplotlib.pyplot as plt

    figure, ax = plt.subplots(figsize=(8.5, 7.5), layout="constrained")
    nx_lowdeg.draw(result, ax)
    figure.savefig(sys.argv[1], dpi=110)
