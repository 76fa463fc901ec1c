"""What each limit from 2 up costs, over the plain minimum spanning tree.

python examples/cost_of_limits.py [picture.png]

Data: the airportsdata package, and random points, whose hubs grow with the dimension.
"""

import sys

import airportsdata
import matplotlib.pyplot as plt
import numpy as np

from nx_lowdeg import Points, solve

french = [(a["lat"], a["lon"]) for code, a in airportsdata.load().items() if code[:2] == "LF"]
random = np.random.default_rng(0)
inputs = {
    f"{len(french)} French airports": Points(french, "haversine"),
    "200 points in 8 dimensions": Points(random.normal(size=(200, 8))),
    "200 points in 64 dimensions": Points(random.normal(size=(200, 64))),
}

limits = range(2, 9)
figure, ax = plt.subplots(figsize=(7, 4), layout="constrained")
for (name, points), marker in zip(inputs.items(), "osD"):
    plain = solve(points, None).weight
    extra = [100 * (solve(points, limit).weight / plain - 1) for limit in limits]
    print(f"{name}:", ", ".join(f"{limit}: +{x:.2f}%" for limit, x in zip(limits, extra)))
    ax.plot(limits, extra, marker=marker, label=name)
ax.set(xlabel="degree limit", ylabel="weight over the minimum spanning tree (%)")
ax.grid(alpha=0.3)
ax.legend()
figure.savefig(sys.argv[1]) if len(sys.argv) > 1 else plt.show()
