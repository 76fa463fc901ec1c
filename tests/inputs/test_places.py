"""Coordinates with names, shapes and reference systems."""

import io
import pickle
import re
from collections import namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nx_lowdeg import AmbiguousInputWarning, Points, solve

from support import pair_set

geopandas, polars = pytest.importorskip("geopandas"), pytest.importorskip("polars")
shapely = pytest.importorskip("shapely")

NAMES = ["Helsinki", "Turku", "Tampere", "Lahti"]
LAT, LON = [60.17, 60.45, 61.50, 60.98], [24.94, 22.27, 23.76, 25.66]
TOWNS = pd.DataFrame({"lat": LAT, "lon": LON}, NAMES)
KM = solve(Points(TOWNS.to_numpy(), "haversine"), 2).weight
SITES = geopandas.GeoDataFrame(
    {"name": NAMES, "ports": [1, 2, 2, 1]}, geometry=geopandas.points_from_xy(LON, LAT), crs=4326
)
LINE = {"x": [0, 5, 1], "y": [0, 0, 0]}


def towns(**attributes):
    graph = nx.empty_graph(NAMES)
    for name, values in attributes.items():
        nx.set_node_attributes(graph, dict(zip(NAMES, values)), name)
    return graph


@pytest.mark.parametrize(
    ("lon", "lat"),
    [
        ("lng", "lat"),
        ("Längengrad", "Breitengrad"),
        ("经度", "纬度"),
        ("LONGITUDE", "Latitude"),
        ("stop_lon", "stop_lat"),
        ("decimalLongitude", "decimalLatitude"),
        ("INTPTLONG", "INTPTLAT"),
        ("Long (°E)", "Lat (°N)"),
        ("\ufefflongitude_deg", " latitude_deg"),
        ("londeg", "latitude"),
    ],
)
def test_latitude_and_longitude_by_name(lon, lat):
    for columns in ({lon: LON, lat: LAT}, {lat: LAT, lon: LON}):
        records = pd.DataFrame(columns).to_dict("records")
        structured = pd.DataFrame(columns).to_records(index=False)
        forms = (pd.DataFrame(columns), polars.DataFrame(columns), columns, records, structured)
        for form in forms:
            assert solve(Points(form, "haversine"), 2).weight == KM
        for pos in (tuple(columns), "pos", *forms[1:]):
            assert solve(towns(**columns), 2, metric="haversine", pos=pos).weight == KM


def test_named_tuples_and_dicts_by_node():
    Place = namedtuple("Place", "lon lat")
    for by_node in (dict(zip(NAMES, map(Place, LON, LAT))), TOWNS[["lon", "lat"]].to_dict("index")):
        assert solve(Points(by_node, "haversine"), 2).weight == KM
        assert solve(towns(), 2, metric="haversine", pos=by_node).weight == KM
        assert solve(towns(pos=by_node.values()), 2, metric="haversine").weight == KM


@pytest.mark.parametrize("library", [pd, polars])
def test_other_columns_give_labels_and_limits(library):
    columns = {"country": ["FI"] * 4, "id": [4, 3, 2, 1], "town": NAMES, "lon": LON, "lat": LAT}
    frame = library.DataFrame({**columns, "sockets": [1, 2, 2, 1]})
    points = pickle.loads(pickle.dumps(Points(frame, "haversine")))
    expected = solve(Points(TOWNS, "haversine"), [1, 2, 2, 1]).edges
    for limits in ("sockets", "SOCKETS", frame["sockets"], frame[["sockets"]]):
        assert solve(points, limits).edges == expected
    assert solve(towns(), 2, metric="haversine", pos=frame[::-1]).weight == KM


def test_numeric_ids_are_labels_and_columns_stay_by_row():
    frame = pd.DataFrame({"id": [2, 0, 3, 1], "lat": LAT, "lon": LON, "ports": [1, 2, 2, 1]})
    for limits in ("ports", frame.ports, {2: 1, 1: 1}, frame.set_index("id").ports):
        tree = solve(Points(frame, "haversine"), limits).tree
        assert tree.degree[2] == tree.degree[1] == 1
    result = solve(nx.empty_graph(4), 2, metric="haversine", pos=frame)
    assert set(map(frozenset, result.edges)) == {
        frozenset(edge) for edge in solve(Points(frame, "haversine"), 2).edges
    }


def test_repeated_names_leave_the_row_numbers():
    frame = pd.DataFrame({"name": ["a", "a", "b"], **LINE})
    assert solve(Points(frame), 2).edges == ((0, 2), (1, 2))


def test_names_that_are_mostly_numbers():
    frame = pd.DataFrame({"name": ["101", "102", "A3"], **LINE, "notes": np.nan})
    assert solve(Points(frame), 2).edges == (("101", "A3"), ("102", "A3"))


def test_x_and_y_on_the_globe():
    frame = pd.DataFrame({"x": LON, "y": LAT})
    with pytest.warns(AmbiguousInputWarning, match=r"longitude.*\('y', 'x'\)"):
        assert Points(frame, "haversine").coordinates[0, 0] == LON[0]
    with pytest.warns(AmbiguousInputWarning, match="longitude"):
        solve(towns(x=LON, y=LAT), 2, metric="haversine", pos=("x", "y"))
    for plain in (frame[["y", "x"]], frame.assign(name=NAMES), frame.assign(x=frame.x + 100)):
        assert solve(Points(plain, "haversine"), 2).weight == pytest.approx(KM)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Points(TOWNS), "haversine"),
        (lambda: Points(TOWNS.reset_index(names="name"), "manhattan"), "haversine"),
        (lambda: Points(SITES, "euclidean"), "haversine"),
        (
            lambda: solve(
                towns(a=LAT, lat=LAT, lon=LON), 2, metric="euclidean", pos=("lat", "lon")
            ),
            "haversine",
        ),
        (lambda: solve(towns(), 2, metric="euclidean", pos=SITES), "haversine"),
        (lambda: solve(geopandas.GeoSeries.from_xy(LON, LAT), 2), "no CRS"),
        (lambda: Points(pd.DataFrame({"Unnamed: 0": range(3), **LINE})), "Unnamed: 0.*index_col=0"),
        (lambda: Points(pd.DataFrame(LINE).reset_index()), "'index'"),
        (lambda: Points(polars.DataFrame({"id": [7, 8], "a": [0, 1], "b": [1, 1]})), "'id'"),
        (lambda: Points(LINE), "columns"),
        (lambda: solve(nx.cycle_graph(3), 2, pos=np.eye(3)), "metric="),
        (lambda: solve(towns(pos=TOWNS.to_numpy()), 2), "metric="),
    ],
)
def test_doubts(call, cause):
    with pytest.warns(AmbiguousInputWarning, match=cause) as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


def test_no_doubts():
    assert Points({"x": (0, 0), "y": (1, 1), "z": (2, 0)}).nodes == ["x", "y", "z"]
    assert Points(pd.DataFrame({**LINE, "z": 1})).coordinates.shape == (3, 3)
    assert Points(pd.DataFrame(np.eye(3), columns=["2019", "2020", "2021"])).nodes == [0, 1, 2]
    assert solve(Points(pd.DataFrame({**LINE, "ports": [2, 1, 1]})), "ports").weight == 6
    assert solve(geopandas.GeoSeries.from_xy(*LINE.values()), 2).weight == 5
    assert solve(nx.random_geometric_graph(9, 2, seed=0), 2).weight == 8


def test_the_crs_gives_the_metric():
    for sites in (SITES, SITES.geometry, SITES.geometry.array, SITES.force_3d(9), Points(SITES)):
        assert solve(sites, 2).weight == KM
    assert solve(SITES.to_crs(4807), 2).weight == pytest.approx(KM, 1e-3)  # in grads from Paris
    projected = SITES.to_crs(3067)
    metres = Points(projected.get_coordinates().to_numpy())
    assert solve(projected, 2).weight == solve(metres, 2).weight == pytest.approx(1000 * KM, 0.01)
    assert solve(projected, 2, metric="haversine").weight == pytest.approx(KM)
    assert solve(projected, 2, metric="manhattan").weight > solve(projected, 2).weight
    points = pickle.loads(pickle.dumps(Points(projected, "haversine")))
    assert projected.crs == points.crs
    assert (points.xy == metres.coordinates).all()


def test_a_geodataframe_has_labels_and_limits():
    expected = solve(Points(TOWNS, "haversine"), [1, 2, 2, 1]).edges
    for limits in ("ports", SITES.ports[::-1], {"Helsinki": 1, "Lahti": 1}):
        assert solve(SITES, limits).edges == expected
    assert list(solve(SITES.set_index(pd.Index(list("abcd"))), 2).tree) == list("abcd")


def test_points_for_a_map():
    result = solve(towns(lat=LAT, lon=LON), 2, metric=lambda u, v: 1)
    expected = (min(LON), max(LON))
    for pos in ("pos", ("lon", "lat"), SITES, TOWNS):
        lines = result.to_geopandas(pos=pos)
        assert (lines.crs.to_epsg(), *lines.total_bounds[::2]) == (4326, *expected)
    assert result.to_geopandas(pos=SITES.to_crs(3067)).crs.to_epsg() == 3067


def test_shapely_points():
    shapes = list(SITES.geometry)
    by_node, plain = dict(zip(NAMES, shapes)), pd.DataFrame({"name": NAMES, "shape": shapes})
    for form in (shapes, np.array(shapes), by_node, pd.Series(by_node), plain, SITES.union_all()):
        assert solve(Points(form, "haversine"), 2).weight == pytest.approx(KM)
    for pos in (shapes, by_node, "pos", "geometry", SITES[::-1], SITES.set_index("name").geometry):
        assert solve(towns(geometry=shapes), 2, metric="haversine", pos=pos).weight == KM


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve(SITES.to_crs(3067).buffer(1), 2), "Polygon.*representative_point"),
        (
            lambda: solve(SITES.set_geometry([None, *SITES.geometry[1:]]), 2),
            "'Helsinki' has missing",
        ),
        (lambda: solve(TOWNS, 2), r'Points\(frame, "haversine"\)'),
        (
            lambda: Points(TOWNS.add_prefix("a_").join(TOWNS.add_prefix("b_")), "haversine"),
            "Select",
        ),
        (
            lambda: solve(nx.path_graph(2), 2, metric="euclidean", pos={"0": (0,), "1": (1,)}),
            "text",
        ),
        (lambda: solve(towns(), 2, metric="haversine", pos=TOWNS[:3]), "'Lahti' has no entry"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_geometry_made_from_latitude_first():
    swapped = geopandas.GeoDataFrame(TOWNS, geometry=geopandas.points_from_xy(LAT, LON), crs=4326)
    with pytest.warns(AmbiguousInputWarning, match=r"points_from_xy\(frame\['lon'\]"):
        solve(swapped, 2)
    mended = swapped.set_geometry(geopandas.points_from_xy(TOWNS["lon"], TOWNS["lat"]), crs=4326)
    assert solve(mended, 2).weight == pytest.approx(KM)


def test_columns_named_for_radians():
    with pytest.warns(AmbiguousInputWarning, match="radians"):
        Points(np.radians(TOWNS).add_suffix("_rad"), "haversine")


def test_rows_below_the_sites():
    def read(last, **options):
        text = f"name,x,y\na,0,1\nb,5,1\nc,1,1\n{last}"
        return Points(pd.read_csv(io.StringIO(text), engine="python", **options))

    with pytest.warns(AmbiguousInputWarning, match="'Total'.*skipfooter=1"):
        read("Total,6,3")
    with pytest.raises(ValueError, match="skipfooter=1"):
        read("Source: a survey,,")
    assert solve(read("Total,6,3", skipfooter=1), 2).weight == 5
    assert solve(read("Total,7,1"), 2).weight == 7  # a petrol station


def test_whole_points_in_one_column():
    frame = pd.DataFrame({"name": NAMES, "at": [f"{a}, {b}" for a, b in zip(LAT, LON)]})
    with pytest.raises(ValueError, match=r"pass frame\['at'\]"):
        Points(frame, "haversine")
    assert solve(Points(frame["at"], "haversine"), 2).weight == pytest.approx(KM)
    frame["at"] = SITES.geometry.to_wkt()
    with pytest.raises(ValueError, match=r"from_wkt\(frame\['at'\]\)"):
        Points(frame, "haversine")
    assert solve(geopandas.GeoSeries.from_wkt(frame["at"], crs=4326), 2).weight == pytest.approx(KM)


@pytest.mark.parametrize("names", [("x", "y"), ("X_deg", "Y_deg")])
def test_degrees_named_x_and_y(names):
    frame = pd.DataFrame({"name": NAMES, **dict(zip(names, (LON, LAT)))})
    with pytest.raises(ValueError, match=r'Points\(frame, "haversine"\)'):
        solve(frame, 2)
    with pytest.warns(AmbiguousInputWarning, match='"haversine".*"euclidean"'):
        Points(frame)
    assert solve(Points(frame, "haversine"), 2).weight == KM
    assert solve(Points(frame, "euclidean"), 2).weight < 9


@pytest.mark.parametrize(
    "names", [("ra", "dec"), ("RAJ2000", "DEJ2000"), ("RAdeg", "DEdeg"), ("Länge", "Breite"), "lb"]
)
def test_other_angles_by_name(names):
    frame = pd.DataFrame(dict(zip(names, (LON, LAT))))
    for table in (frame, frame.assign(magnitude=3.5)):
        assert solve(Points(table, "haversine"), 2).weight == KM


def test_no_axis_is_dropped_in_silence():
    frame = pd.DataFrame({"name": list("abc"), "Easting": [0, 3, 0], "Northing": 0, "Z": [0, 4, 8]})
    with pytest.warns(AmbiguousInputWarning, match="'Z' is left out"):
        assert solve(Points(frame), 2).weight == 3
    frame.columns = ["name", "x", "y", "z"]
    assert solve(Points(frame.assign(x_error=[9, 0, 5])), 2).weight == 10
    with pytest.warns(AmbiguousInputWarning, match="force_3d"):
        Points(geopandas.GeoSeries.from_wkt(["POINT (0 0)", "POINT Z (0 0 4)"]))


def test_one_sequence_for_each_axis():
    axes = np.nonzero(np.eye(5))
    for given in (axes, list(map(list, axes)), dict(zip("ab", axes))):
        with pytest.warns(AmbiguousInputWarning, match="column_stack"):
            assert len(Points(given)) == 2
    with pytest.raises(ValueError, match="column_stack"):
        Points((LAT, LON), "haversine")
    assert (len(Points(np.column_stack(axes))), len(Points(np.array(axes)))) == (5, 2)


def test_the_advice_for_polygons_keeps_the_columns():
    frame = SITES.set_geometry(SITES.to_crs(3067).buffer(1))
    with pytest.raises(ValueError, match="Polygon") as caught:
        solve(frame, "ports")
    mended = eval(re.search(r"frame\.\S*\)", str(caught.value))[0])
    assert pair_set(solve(mended, "ports").edges) == pair_set(solve(SITES, "ports").edges)


@pytest.mark.parametrize("form", [4326, 3067, "graph"])
def test_lines_without_a_weight(form):
    sites = SITES.to_crs(3067).geometry
    ends = [(0, 1), (0, 3), (1, 3)]
    lines = [shapely.LineString([sites[u], sites[v]]) for u, v in ends]
    frame = geopandas.GeoDataFrame(ends, columns=["u", "v"], geometry=lines, crs=3067)
    given = (
        nx.from_pandas_edgelist(frame, "u", "v", True) if form == "graph" else frame.to_crs(form)
    )
    with pytest.warns(AmbiguousInputWarning, match="lines") as heard:
        assert solve(given, 2).weight == 2
    weight = eval(re.search("weight=(.*) for their", str(heard[0].message))[1], {"frame": given})
    assert solve(given, 2, weight).weight == pytest.approx(frame.length[:2].sum(), 0.01)


def test_a_table_of_only_a_header_has_no_points():
    assert len(Points(pd.DataFrame(columns=["name", "x", "y"], dtype=str))) == 0


@pytest.mark.parametrize("library", ["networkx", "igraph", "rustworkx"])
def test_a_graph_whose_crs_is_in_degrees(library):
    def graph(crs, x=LON):
        given = towns(x=x, y=LAT)
        given.graph["crs"] = crs
        if library == "rustworkx":
            given = pytest.importorskip("rustworkx").networkx_converter(given, keep_attributes=True)
            given.attrs = {"crs": crs}
        return (
            pytest.importorskip("igraph").Graph.from_networkx(given)
            if library == "igraph"
            else given
        )

    for crs in ("epsg:4326", SITES.crs, 4258):
        with pytest.warns(AmbiguousInputWarning, match=r'in degrees.*"haversine".*\("y", "x"\)'):
            flat = solve(graph(crs), 2, metric="manhattan", pos=("x", "y"))
    assert solve(graph(4326), 2, metric="haversine", pos=("y", "x")).weight == pytest.approx(KM)
    plain = np.column_stack([LON, LAT])
    assert solve(graph(4326), 2, metric="manhattan", pos=plain).weight == flat.weight
    for silent in (graph(3857), graph("site grid"), graph(4326, np.add(LON, 500_000))):
        assert solve(silent, 2, metric="manhattan", pos=("x", "y")).weight == pytest.approx(
            flat.weight
        )
