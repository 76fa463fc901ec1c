"""One tree for each country's airports, in parallel on Dask.

Data: the airportsdata package. Inputs, results and the function all pickle, and calls from several
threads are safe, so any executor will do.
"""

from collections import defaultdict

import airportsdata
from dask.distributed import Client, LocalCluster

import nx_lowdeg

if __name__ == "__main__":
    places = defaultdict(dict)
    for code, airport in airportsdata.load().items():
        places[airport["country"]][code] = airport["lat"], airport["lon"]
    countries = sorted(places, key=lambda country: -len(places[country]))[:20]
    regions = [nx_lowdeg.Points(places[country], "haversine") for country in countries]

    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )
    with cluster, Client(cluster) as client:
        results = client.gather(client.map(nx_lowdeg.solve, regions, max_degree=3))

    for country, region, result in zip(countries, regions, results):
        print(f"{country} {len(region):>6,} airports {result.weight:>8,.0f} km")
