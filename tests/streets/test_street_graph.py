"""`street_graph`: a layer of streets and a layer of sites as one graph."""

import re
from itertools import pairwise

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import LineString, MultiLineString, MultiPoint, Point, box

from nx_lowdeg import AmbiguousInputWarning, Points, solve, street_graph

MAIN = LineString([(0, 0), (100, 0)])
KM = np.radians(6371.0088)  # in a degree


def lines(*shapes, crs=32633):
    return geopandas.GeoSeries(
        [x if isinstance(x, shapely.Geometry | None) else LineString(x) for x in shapes], crs=crs
    )


def points(crs=32633, **places):
    return geopandas.GeoSeries({name: Point(xy) for name, xy in places.items()}, crs=crs)


def distance(graph, a="a", b="b"):
    return nx.shortest_path_length(graph, a, b, "weight")


def lengths(graph, kind):
    return [data["weight"] for *_, data in graph.edges(data=True) if data["kind"] == kind]


def advised_snap(caught):
    return float(re.search(r"snap=([\d.e-]*\d)", str(caught[0].message))[1])


def moved(layer, crs):
    """Put a drawing in metres on the map near Oslo, where a degree of longitude is half as long."""
    return layer.translate(300_000, 6_650_000).to_crs(crs)


def test_sites_keep_their_labels_and_columns():
    streets = geopandas.GeoDataFrame(geometry=lines(None, MAIN, [(100, 0), (100, 50)]))
    streets.index = ["blank", "High Street", "Mill Lane"]
    sites = geopandas.GeoDataFrame(
        {"kw": [np.nan, 5, 7], "ports": [2, 1, 1], "x": ["p", "q", "r"]},
        ["cabinet", 17, ("way", 3)],
        geometry=[Point(10, 5), box(60, -30, 80, -10), Point(130, 40)],
        crs=32633,
    )
    before = streets.copy(), sites.copy()
    graph = street_graph(streets, sites)
    assert (type(graph), graph.graph) == (nx.MultiGraph, {"crs": streets.crs})
    assert graph.nodes[17] == {"x": 70, "y": -20, "kw": 5, "ports": 1, "input_x": "q"}
    assert [
        (d["kind"], d["street"], d["row"], d["weight"]) for *_, d in graph.edges(data=True)
    ] == [
        *[("service", None, None, length) for length in (5, 20, 30)],
        *[("street", "High Street", 1, length) for length in (10, 60, 30)],
        *[("street", "Mill Lane", 2, length) for length in (40, 10)],
    ]
    result = solve(
        graph, "ports", metric="shortest_path", terminals=sites.index, roots="cabinet", demand="kw"
    )
    assert (result.weight, result.loads["cabinet"]) == (85 + 165, 12)
    assert streets.equals(before[0])
    assert sites.equals(before[1])


def test_sites_in_one_place_or_on_a_street_stay_nodes_of_their_own():
    sites = points(a=(30, 5), b=(30, 5), c=(30, 0), d=(100, 0), e=(30, -5), f=(-3, 4))
    graph = street_graph(lines(MAIN), sites)
    assert [distance(graph, "a", x) for x in "bcdef"] == [10, 5, 75, 10, 40]
    assert {degree for _, degree in graph.degree(sites.index)} == {1}
    assert lengths(graph, "street") == [30, 70]
    result = solve(graph, 2, metric="shortest_path", terminals=["c", "d"], roots="c")
    assert result.to_geopandas(by="edge").length.sum() == result.weight == 70


@pytest.mark.parametrize(
    "labels", [[0, 1], [(0, 0), (100, 0)], ["junction 0", "_junction 1"], ["junction 1", 0]]
)
def test_no_label_collides_with_a_junction(labels):
    graph = street_graph(lines(MAIN), points(a=(0, 5), b=(100, 5)).set_axis(pd.Index(labels)))
    assert (len(graph), distance(graph, *labels)) == (4, 110)


def test_single_precision_demands_keep_their_decimals():
    sites = points(a=(0, 5), b=(50, 5), c=(60, 5), d=(70, 5)).to_frame("geometry")
    graph = street_graph(lines(MAIN), sites.assign(kw=np.float32(0.1)))
    result = solve(
        graph, 2, metric="shortest_path", terminals=sites, roots="a", demand="kw", capacity=0.3
    )
    assert result.loads["b"] == 0.3


@pytest.mark.parametrize("crs", [32633, 4326, 4807])
@pytest.mark.parametrize(
    ("streets", "expected"),
    [
        pytest.param([[(0, 0), (40, 0), (100, 0)], [(40, -9), (40, 0), (40, 50)]], 90, id="vertex"),
        pytest.param([MAIN, [(40, 50), (40, 0)]], 90, id="end on a segment"),
        pytest.param([[(0, 0), (90, 30)], [(40, 50), (40, 40 / 3)]], 78.83, id="on a diagonal"),
        pytest.param([MultiLineString([MAIN.coords, [(40, 0), (40, 50)]])], 90, id="two parts"),
        pytest.param([MAIN, MAIN.reverse(), [(40, 0), (40, 0), (40, 50)]], 90, id="repeats"),
        pytest.param([[(0, 0), (40, 0), (90, 0), (90, -9), (40, 0), (40, 50)]], 90, id="loop"),
    ],
)
def test_streets_that_meet_are_joined(streets, expected, crs):
    graph = street_graph(moved(lines(*streets), crs), moved(points(a=(0, 0), b=(40, 50)), 3857))
    metres = 1 if crs == 32633 else 1000
    assert metres * distance(graph) == pytest.approx(expected, 5e-3)
    assert not lengths(graph, "gap")


def test_lines_that_only_cross_stay_apart():
    streets, sites = lines(MAIN, [(40, -50), (40, 50)]), points(a=(0, 0), b=(40, 50), c=(40, 0))
    with pytest.warns(AmbiguousInputWarning, match="2 pieces.*cross as at a bridge") as caught:
        assert not nx.has_path(street_graph(streets, sites, snap=5), "a", "b")
    code = re.search(r"geopandas\..*explode\(\)", str(caught[0].message))[0]
    assert distance(street_graph(eval(code, globals() | {"frame": streets}), sites)) == 90
    ramp = lines(*streets, [(100, 0), (100, 50), (40, 50)])
    assert distance(street_graph(ramp, sites)) == 210


@pytest.mark.parametrize("crs", [32633, 4326])
@pytest.mark.parametrize(
    ("end", "expected"),
    [((40, 0.5), 90), ((40, -0.5), 90), ((100.3, 0.4), 100 + 0.5 + 78.08), ((40, 8), 90)],
    ids=["short", "overshoot", "end to end", "wide"],
)
def test_the_advised_snap_closes_a_gap(end, expected, crs):
    streets, sites = (
        moved(lines(MAIN, [end, (40, 50)]), crs),
        moved(points(a=(0, 0), b=(40, 50)), crs),
    )
    with pytest.warns(AmbiguousInputWarning, match="2 pieces.*1 of the sites") as caught:
        street_graph(streets, sites)
    snap, metres = advised_snap(caught), 1 if crs == 32633 else 1000
    graph = street_graph(streets, sites, snap=snap)
    assert metres * distance(graph) == pytest.approx(expected, 1e-4 if metres == 1 else 4e-3)
    assert len(lengths(graph, "gap")) == (end != (40, -0.5))
    with pytest.warns(AmbiguousInputWarning, match="2 pieces"):
        street_graph(streets, sites, snap=0.8 * snap)


def test_streets_that_nearly_touch_between_their_ends():
    streets = lines(MAIN, [(0, 50), (50, 0.1), (100, 50)])
    with pytest.warns(AmbiguousInputWarning, match="by 0.1. Neither ends there") as caught:
        street_graph(streets)
    code = re.search(r"geopandas\..*explode\(\)", str(caught[0].message))[0]
    assert nx.is_connected(street_graph(eval(code, globals() | {"frame": streets})))


@pytest.mark.parametrize("crs", [32633, 4326])
def test_streets_that_are_listed_in_both_directions_change_no_route_or_trench(crs):
    random = np.random.default_rng(0)
    way = np.cumsum(random.uniform(10, 50, (13, 2)), axis=0)
    streets = moved(lines(*(way[k : k + 3] for k in range(0, 11, 2))), crs)
    sites = moved(lines(*shapely.points(random.uniform(0, 400, (60, 2)))), crs)
    figures = []
    for layer in (streets, pd.concat([streets, streets.reverse()])):
        result = solve(street_graph(layer, sites), metric="shortest_path", terminals=sites.index)
        figures.append((result.weight, result.to_pandas(by="edge").weight.sum()))
    assert figures[1] == pytest.approx(figures[0])


def test_snap_leaves_a_bridge_of_two_rows_alone_and_joins_a_two_way_dead_end():
    ramp, sites = [(100, 0), (100, 50), (50, 50)], points(a=(0, 0), b=(50, 50))
    north, south = [(50, 0.5), (50, 50)], [(50, -50), (50, 0.5)]
    assert distance(street_graph(lines(MAIN, ramp, north, south), sites, snap=1)) == 200
    assert distance(street_graph(lines(MAIN, ramp, north, north[::-1]), sites, snap=1)) == 100


def test_snap_joins_all_four_arms_of_a_crossroads():
    arms = (
        [(0.3, 0.2), (90, 0)],
        [(0.2, 0.3), (0, 90)],
        [(-0.3, -0.2), (-90, 0)],
        [(-0.2, -0.3), (0, -90)],
    )
    assert nx.is_connected(street_graph(lines(*arms), snap=1))


def test_snap_does_not_double_a_short_street():
    streets = lines(MAIN, [(100, 0), (101, 0)], [(101, 0), (200, 0)])
    assert street_graph(streets, snap=2).number_of_edges() == 3


def test_a_piece_far_away_is_worth_a_warning_only_if_it_has_sites():
    streets = lines(MAIN, [(500, 0), (600, 0)])
    assert nx.number_connected_components(street_graph(streets, points(a=(0, 5), b=(9, 5)))) == 2
    with pytest.warns(AmbiguousInputWarning, match="such as 'c'.*too far apart for snap"):
        street_graph(streets, points(a=(0, 5), b=(9, 5), c=(550, 5)))


@pytest.mark.parametrize("seed", range(4))
def test_random_streets_against_shapely(seed):
    """Each street starts on an earlier one, and many cross. Only the starts are junctions."""
    random, drawn, expected = np.random.default_rng(seed), [MAIN], nx.Graph()
    stops = [[(0, "first")]]  # by street: how far along it each stop is, and that stop's name
    for k in range(1, 60):
        on = random.integers(k)
        along = random.uniform(0, drawn[on].length)
        steps = [drawn[on].interpolate(along).coords[0], *random.normal(0, 60, (3, 2))]
        drawn.append(LineString(np.cumsum(steps, axis=0)))
        stops[on].append((along, f"start {k}"))
        stops.append([(0, f"start {k}")])
    sites = geopandas.GeoSeries(shapely.points(random.normal(0, 120, (200, 2))), crs=32633)
    for site, place in sites.items():
        on = shapely.distance(drawn, place).argmin()
        stops[on].append((drawn[on].project(place), f"door {site}"))
        expected.add_edge(site, f"door {site}", weight=drawn[on].distance(place))
    for street in map(sorted, stops):
        expected.add_weighted_edges_from((a[1], b[1], b[0] - a[0]) for a, b in pairwise(street))

    graph = street_graph(lines(*drawn), sites)
    ours, theirs = (nx.shortest_path_length(x, 0, weight="weight") for x in (graph, expected))
    assert [ours[x] for x in sites.index] == pytest.approx([theirs[x] for x in sites.index])
    assert sum(lengths(graph, "street")) == pytest.approx(shapely.length(drawn).sum())
    for u, v, data in graph.edges(data=True):
        line, ends = data["geometry"], {(graph.nodes[x]["x"], graph.nodes[x]["y"]) for x in (u, v)}
        assert {line.coords[0], line.coords[-1]} == ends
        assert data["weight"] == pytest.approx(line.length)
        assert data["row"] is None or drawn[data["row"]].buffer(1e-6).covers(line)


@pytest.mark.parametrize("middle", [(10, 0), (25, 70), (180, -17), (-60, -85)])
def test_nearness_in_degrees_is_that_on_the_ground(middle):
    random, local = np.random.default_rng(0), "+proj=aeqd +R=6371008.8 +lon_0={} +lat_0={}"
    way = np.cumsum(random.normal(0, 40, (300, 2)), axis=0)
    way -= way.mean(axis=0)
    streets = lines(*(way[k : k + 4] for k in range(0, 296, 3)), crs=local.format(*middle))
    sites = geopandas.GeoSeries(shapely.points(random.normal(0, 300, (300, 2))), crs=streets.crs)
    graph = street_graph(streets.to_crs("+proj=longlat +R=6371008.8"), sites)
    found = [1000 * graph.degree(x, "weight") for x in sites.index]
    assert found == pytest.approx(sites.distance(streets.union_all()).tolist(), 1e-3, 0.01)
    assert 1000 * sum(lengths(graph, "street")) == pytest.approx(streets.length.sum())


def test_long_streets_in_towns_far_apart():
    streets = lines(
        [(0, 60), (10, 60)], [(10, 60), (100, -30)], [(5.003, 60), (5.003, 61)], crs=4326
    )
    graph = street_graph(streets, points(4326, a=(5, 60.002), b=(4, 60.002)))
    assert lengths(graph, "service") == pytest.approx([0.0015 * KM, 0.002 * KM], 1e-3)


def test_the_date_line():
    west, east = [(179.99, 0), (180, 0)], [(-180, 0), (-179.99, 0)]
    streets = lines(west, east, [(179.999, 0), (179.999, 0.01)], crs=4326)
    graph = street_graph(streets, points(4326, a=(-179.999, 0.008), b=(-179.99, 0)))
    assert distance(graph) == pytest.approx(0.021 * KM)
    (line,) = solve(graph, metric="shortest_path", terminals=["a", "b"]).to_geopandas().geometry
    assert line.length == pytest.approx(0.021)


@pytest.mark.parametrize(("crs", "length"), [(None, 100), (32633, 80)])
def test_heights_count_as_in_a_layer(crs, length):
    streets = lines([(0, 0, 0), (80, 0, 60)], crs=crs)
    graph = street_graph(streets, points(crs, a=(0, 0), b=(40, 3)))
    assert solve(streets).weight == length
    assert distance(graph) == length / 2 + 3


def test_a_layer_without_a_crs_takes_that_of_the_other():
    for ours, theirs in ((None, 32633), (32633, None)):
        graph = street_graph(lines(MAIN, crs=ours), points(theirs, a=(0, 5), b=(9, 5)))
        assert (graph.graph["crs"], distance(graph)) == (32633, 19)


OSLO = [(10.75, 59.91), (10.76, 59.91)]


@pytest.mark.parametrize(
    ("streets", "sites", "snap", "doubt"),
    [
        (lines(OSLO, crs=None), None, 0, r"no CRS.*set_crs\(4326\)"),
        (lines(OSLO, crs=4326), None, 2, "snap is in kilometres.*snap=0.002"),
        (lines(OSLO, crs=4326), points(4326, a=(59.91, 10.75)), 0, "'a' is .* km from.*swapped"),
        (moved(lines(MAIN), 32633), points(None, a=OSLO[0]), 0, "far outside.*set_crs"),
        (lines(MAIN), lines(Point(0, 1), [(5, 5), (6, 6)]), 0, "Site 1 is a LineString"),
    ],
)
def test_doubtful_input(streets, sites, snap, doubt):
    with pytest.warns(AmbiguousInputWarning, match=doubt):
        street_graph(streets, sites, snap=snap)


@pytest.mark.parametrize(
    ("streets", "sites", "snap", "cause"),
    [
        (points(a=(0, 0)), lines(MAIN), 0, "Row 0 is a Point, among lines"),
        (lines(None, [(1, 1), (1, 1)]), None, 0, "no line of any length"),
        (lines(), None, 0, "no line of any length"),
        (nx.path_graph(2), None, 0, "streets must be a GeoDataFrame.*graph_to_gdfs"),
        (lines(MAIN), Points([(0, 0)]), 0, "sites must be a GeoDataFrame.*points_from_xy"),
        (lines(MAIN), lines(MultiPoint([(0, 1), (5, 1)])), 0, "representative_point"),
        (lines(MAIN), lines(Point(0, 1), None), 0, "Site 1 has no geometry"),
        (lines(MAIN), lines(Point(0, 1), Point(0, 2)).set_axis([7, 7]), 0, "7 stands for more"),
        (lines(MAIN), lines(Point(0, 1)).set_axis([np.nan]), 0, "has no label"),
        (lines(MAIN), points(4326, a=(500_000, 100)), 0, "sites are taken to be in degrees"),
        (lines([(0, 0), (0, 100)], crs=4326), None, 0, "streets are taken to be in degrees"),
        (lines(MAIN, crs=4978), None, 0, "geocentric"),
        *((lines(MAIN), None, snap, "snap is") for snap in (-1, np.nan, np.inf, "1", None, True)),
    ],
)
def test_bad_input_is_refused_with_its_cause(streets, sites, snap, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        street_graph(streets, sites, snap=snap)
