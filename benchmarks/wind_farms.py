"""The wind farm walk on the farms that OptiWindNet ships, beside OptiWindNet's own routers.

python benchmarks/wind_farms.py [farm ...]

Our tree goes to OptiWindNet, which bends the feeders round other cables and checks the layout.
"""

import logging
import statistics
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from optiwindnet.api import EWRouter, HGSRouter, MILPRouter, WindFarmNetwork, load_repository
from optiwindnet.validating import validate_routeset

from nx_lowdeg import InfeasibleError, NoTreeFoundError

from harness import header, row, seconds, timed

sys.path.insert(0, str(Path(__file__).parent.parent / "examples"))
from wind_farm import crossings, lay_cables

CAPACITIES = 4, 6, 8, 10, 12  # in turbines; the farms take them in turn
MILP_SECONDS, MILP_TURBINES = 15, 60  # MILP needs time and a small farm to beat its warm start.
ROUTERS = "Esau-Williams", "HGS", "MILP"
COUNTED = {
    "blocked": "need feeders over turbines",
    "between turbines": "have links between turbines that cross",
    "crossings": "have a feeder that crosses",
    "outside": "have a straight link outside their area",
    "ours": "are valid once bent",
} | {name: f"get a valid layout from {name}" for name in ROUTERS}


def as_table(location):
    """Label the sites as OptiWindNet does: turbines from 0 up, and substations from -1 down."""
    labels = np.arange(-location.graph["R"], location.graph["T"])
    sites = pd.DataFrame(location.graph["VertexC"][labels], labels, ["x", "y"])
    return sites.assign(kind=np.where(labels < 0, "substation", "turbine"), mw=1)


def valid_length(network, route, *args, **kwargs):
    """Return the length of the layout that `route` makes, or None if there is no valid one."""
    try:
        route(*args, **kwargs)
    except Exception as error:  # The peer raises many kinds.
        print(f"{type(error).__name__}: {error}"[:200], file=sys.stderr)
        return None
    return None if validate_routeset(network.G) else network.length()


def leaves_area(network, cables):
    """Say whether a straight cable leaves the farm's border or enters an obstacle."""
    if (area := network.polygon) is None:
        return False
    if isinstance(area, shapely.MultiPolygon):  # Without a border, these are the obstacles.
        return cables.intersects(area.buffer(-1)).any()
    return not cables.within(shapely.make_valid(area).buffer(1)).all()


def lay(sites, capacity):
    """Return the walk's result, and whether it had to allow feeders over turbines."""
    try:
        return lay_cables(sites, capacity=capacity), False
    except (InfeasibleError, NoTreeFoundError):
        return lay_cables(sites, all_feeders=True, capacity=capacity), True


def compare(location, capacity):
    """Route one farm in every way. HGS gets the time that our calls took."""
    allowed, (result, is_blocked) = timed(lay, as_table(location), capacity)
    cables, network = result.to_geopandas(), WindFarmNetwork(capacity, L=location)
    parents = [result.parents[turbine] for turbine in range(location.graph["T"])]
    figures = {
        "time": allowed,
        "straight": result.weight,
        "blocked": is_blocked,
        "between turbines": crossings(cables[cables.source >= 0]),
        "crossings": crossings(cables),
        "outside": leaves_area(network, cables),
        "ours": valid_length(network, network.update_from_terse_links, parents),
    }
    routers = [EWRouter(), HGSRouter(time_limit=allowed, seed=0)]
    if location.graph["T"] <= MILP_TURBINES:
        routers.append(MILPRouter("highs", time_limit=MILP_SECONDS, mip_gap=0.001))
    for name, router in zip(ROUTERS, routers):
        network = WindFarmNetwork(capacity, L=location)
        figures[name] = valid_length(network, network.optimize, router=router)
    return dict.fromkeys(ROUTERS) | figures


def excess(length, other):
    return "" if None in (length, other) else f"{length / other - 1:+.2%}"


def summarise(farms):
    header("ours, with detours, over", "farms with both valid", "mean", "best", "worst")
    for name in ("straight", *ROUTERS):
        ratios = [x["ours"] / x[name] for x in farms if x["ours"] and x[name]]
        if ratios:
            row(name, len(ratios), *(excess(f(ratios), 1) for f in (statistics.mean, min, max)))
    median = seconds(statistics.median(x["time"] for x in farms))
    print(f"\nOur median time is {median}. Of {len(farms)} farms:")
    for name, text in COUNTED.items():
        print(f"{sum(bool(x[name]) for x in farms):5} {text}")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    locations, farms = sorted(load_repository(read_powers=False)._asdict().items()), []
    header("farm", "capacity", "time", *list(COUNTED)[:4], "detours", *ROUTERS)
    for k, (name, location) in enumerate(locations):
        is_in_metres = (
            np.ptp(location.graph["VertexC"], axis=0).max() > 100
        )  # One farm has no scale.
        if is_in_metres and name in (sys.argv[1:] or [name]):
            capacity = CAPACITIES[k % len(CAPACITIES)]
            farms.append(farm := compare(location, capacity))
            facts = (int(farm[x]) for x in list(COUNTED)[:4])
            excesses = (excess(farm["ours"], farm[x]) for x in ("straight", *ROUTERS))
            row(name, capacity, seconds(farm["time"]), *facts, *excesses)
    summarise(farms)
