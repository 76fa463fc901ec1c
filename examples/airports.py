"""Link all the world's airports, with at most three links at each.

python examples/airports.py [picture.png]

Data: the airportsdata package. The picture needs the `plot` extra.
"""

import sys
import time

import airportsdata

import nx_lowdeg

places = {code: (a["lat"], a["lon"]) for code, a in airportsdata.load().items()}
airports = nx_lowdeg.Points(places, metric="haversine")

started = time.perf_counter()
result = nx_lowdeg.solve(airports, max_degree=3)
print(f"Linked {len(airports):,} airports in {time.perf_counter() - started:.2f} s. Weights in km.")
print(result)

unlimited = nx_lowdeg.solve(airports, max_degree=None)
crowded = sum(degree > 3 for _, degree in unlimited.tree.degree)
print(f"The plain minimum spanning tree has more than 3 links at {crowded:,} airports.")
print(f"Keeping to the limit costs {result.weight / unlimited.weight - 1:.3%} more.")

if len(sys.argv) > 1:
    import matplotlib.pyplot as plt

    figure, ax = plt.subplots(figsize=(12, 6.4), layout="constrained")
    nx_lowdeg.draw(result, ax)
    figure.savefig(sys.argv[1], dpi=130)
