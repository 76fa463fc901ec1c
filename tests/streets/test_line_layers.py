"""A layer of lines as a graph, and routes that follow the lines."""

import pickle
import re

import geopandas
import networkx as nx
import numpy as np
import pytest
import shapely
from shapely import LineString, MultiLineString, Point

import nx_lowdeg
from nx_lowdeg import AmbiguousInputWarning, Points, solve

BENT = [
    LineString([(0, 0), (0, 30), (40, 30)]),
    LineString([(100, 30), (70, 70), (40, 30)]),
    LineString([(0, 0), (100, 0)]),
    LineString([(100, 0), (100, 30)]),
]


def layer(lines, crs=32633, **columns):
    return geopandas.GeoDataFrame(columns, geometry=list(lines), crs=crs)


@pytest.mark.parametrize("form", [lambda x: x, lambda x: x.geometry, lambda x: x.geometry.values])
def test_the_tree_is_the_chosen_rows(form):
    streets = layer([BENT[0], None, *BENT[1:], LineString()], name=list("a-bcd-"))
    result = solve(form(streets), 2, forbidden=[((0, 0), Point(100, 0))])
    assert (result.weight, sorted(result.edge_ids)) == (200, [0, 2, 4])
    assert result.nodes == ((0, 0), (40, 30), (100, 30), (100, 0))
    assert result.tree.geometry.equals(streets.geometry[[0, 2, 4]])
    assert result.to_geopandas().length.sum() == 200


def test_weights_from_a_column_or_none():
    streets = layer(BENT, cost=[9, 1, 1, 1])
    assert solve(streets, 2, "cost").tree.index.tolist() == [1, 2, 3]
    assert (
        solve(streets, 2, None).weight == solve(streets.rename(columns={"cost": "weight"})).weight
    )


def test_lengths_follow_the_crs():
    way = [(10, 60), (11, 60), (11, 61)]
    steps = solve(Points([p[::-1] for p in way], "haversine")).weight
    assert solve(layer([LineString(way)], 4326)).weight == pytest.approx(steps)
    slope = LineString([(0, 0, 0), (3, 0, 4)])
    assert (solve(layer([slope])).weight, solve(layer([slope], None)).weight) == (3, 5)


def test_heights_and_several_parts():
    joined = MultiLineString([[(0, 0, 1), (0, 10, 2)], [(10, 10, 3), (0, 10, 2)]])
    apart = MultiLineString([[(10, 10, 7), (20, 10, 7)], [(0, 0, 0), (5, 0, 0)]])
    streets = layer([apart, joined], cost=[1, 2])
    result = solve(streets, roots=(0, 0, 5))
    assert (result.weight, result.tree.length.tolist()) == (35, [5, 10, 20])
    table = result.to_geopandas()
    assert table.length.tolist() == table.weight.tolist()
    with pytest.warns(AmbiguousInputWarning, match="explode"):
        solve(streets, None, "cost")


@pytest.mark.parametrize("crs", [32633, 4326])
@pytest.mark.parametrize("miss", [0, 1e-7, 0.03])
@pytest.mark.parametrize("at", [(0, 0), (37.3, 0)], ids=["end", "middle"])
def test_the_remedy_for_lines_that_do_not_quite_meet(at, miss, crs):
    frame = layer([*BENT, LineString([(at[0] - miss, -miss), (20, -80)])])
    frame.geometry = frame.translate(500_000, 5_000_000)
    frame = frame.to_crs(crs)
    if at == (0, 0) and not miss:
        assert len(solve(frame).edges) == 4
        return
    with pytest.warns(AmbiguousInputWarning, match=r"2 pieces.*Near \((500|499|1[45])") as caught:
        solve(frame)
    mended = eval(re.search(r"geopandas\..*explode\(\)", str(caught[0].message))[0])
    assert nx.is_tree(solve(mended).to_networkx())


def test_a_village_far_away_is_no_reason_to_warn():
    assert len(solve(layer([*BENT, LineString([(900, 0), (950, 0)])])).edges) == 4


def test_what_is_no_node_or_no_line():
    with pytest.raises(ValueError, match=r"nearest is \(40.0, 30.0\), 0.5 away"):
        solve(layer(BENT), roots=Point(40.5, 30))
    with pytest.raises(ValueError, match="Row 4 is a Point, among lines"):
        solve(layer([*BENT, Point(0, 0)]))


def as_graph(streets):
    graph = nx.MultiGraph(crs=streets.crs)
    for line in streets.geometry:
        bent = {"geometry": line} if len(line.coords) > 2 else {}  # as osmnx has them
        graph.add_edge(line.coords[0], line.coords[-1], weight=line.length, **bent)
    for x, y in graph:
        graph.nodes[x, y].update(x=x, y=y)
    return graph


@pytest.mark.parametrize("form", [lambda x: x, lambda x: x.geometry, as_graph])
def test_links_follow_the_streets(form, tmp_path):
    streets = layer([*BENT[:2], BENT[3], LineString([(0, 0), (0, 500), (40, 30)])])
    doors = geopandas.points_from_xy([100, 100], [0, 30])
    doors = [point.coords[0] for point in doors] if form is as_graph else geopandas.GeoSeries(doors)
    result = solve(form(streets), metric="shortest_path", terminals=doors, roots=(0, 0), capacity=1)
    result = pickle.loads(pickle.dumps(result))
    table = result.to_geopandas()
    assert table.length.tolist() == table.weight.tolist() == [170, 200]
    assert table.crs == streets.crs
    assert shapely.covers(streets.union_all(), table.geometry).all()
    table.to_file(tmp_path / "links.gpkg")
    drawn = np.vstack([line.get_xydata() for line in nx_lowdeg.draw(result).lines])
    assert [70, 70] in drawn.tolist()
    if form is not as_graph:
        assert result.tree.length.tolist() == [170, 200]


@pytest.mark.parametrize("metric", [None, "shortest_path", "euclidean"])
@pytest.mark.parametrize("form", [lambda x: x, lambda x: x.geometry, lambda x: x.geometry.values])
def test_a_layer_takes_its_own_rows_and_its_own_tree(form, metric):
    ring = LineString([(0, 0), (-5, 5), (-5, -5), (0, 0)])
    spur = MultiLineString([[(100, 0), (130, 0)], [(40, 30), (40, 20)]])
    streets = layer([*BENT, ring, spur], name=list("abcdef"), paved=[True] * 6)
    limit = 3 if metric is None else 2
    first = solve(form(streets), limit, metric=metric)
    for given in (first.tree, first.to_geopandas()):
        for argument in ("initial_tree", "required"):
            again = solve(form(streets), limit, metric=metric, **{argument: given})
            assert again.weight == first.weight
    assert ((0, 0), (100, 0)) in solve(streets, metric=metric, required=form(streets[2:5])).edges
    assert ((0, 0), (40, 30)) not in solve(
        streets, metric=metric, forbidden=form(streets[:1])
    ).edges


def test_forbidden_rows_that_bar_nothing():
    streets, ends = layer([*BENT, None]), [(0, 0), (100, 30)]
    assert solve(streets, forbidden=streets[4:]).weight == solve(streets).weight
    with pytest.warns(AmbiguousInputWarning, match="drop its row"):
        assert (
            solve(streets, metric="shortest_path", terminals=ends, forbidden=streets[2:3]).weight
            == 130
        )
    assert solve(streets.drop(2), metric="shortest_path", terminals=ends).weight == 170


@pytest.mark.parametrize("ends", [[1, 3], [3, 1]])
@pytest.mark.parametrize("last", [(150, 100), (150, 90)], ids=["merged", "apart"])
def test_a_route_over_a_line_of_several_parts_stays_on_it(ends, last):
    bent = MultiLineString([[(150, 0), (100, 0)], [(200, 100), (150, 100)], [(150, 0), last]])
    roads = layer([LineString([(0, 0), (100, 0)]), bent], u=[1, 3], v=[2, 2], weight=[100, 200])
    (line,) = (
        solve(roads, metric="shortest_path", roots=ends[0], terminals=ends).to_geopandas().geometry
    )
    assert line.equals(roads.union_all())
    assert line.length == roads.length.sum()


WEST, EAST = LineString([(178, -17), (179.5, -17)]), LineString([(-179.5, -17), (-178, -17)])
CUT = [[(179.5, -17), (180, -17)], [(-180, -17), (-179.5, -17)]]


def test_a_new_link_is_split_at_the_date_line():
    streets = layer([WEST, EAST], 4326)
    result = solve(streets, metric="haversine")
    for lines in (result.tree, result.to_geopandas()):
        assert sorted(shapely.length(np.asarray(lines.geometry))) == pytest.approx(
            [1, 1.5, 1.5], 1e-4
        )
    assert solve(streets, metric="haversine", required=result.tree).weight == result.weight


@pytest.mark.parametrize(
    ("across", "nodes"),
    [
        ([MultiLineString(CUT)], 4),
        ([MultiLineString(CUT[::-1])], 5),
        ([LineString(part) for part in CUT], 5),
    ],
)
def test_lines_that_are_cut_at_the_date_line_are_joined(across, nodes):
    streets = layer([WEST, *across, EAST], 4326)
    whole = solve(layer([WEST, LineString([CUT[0][0], CUT[1][1]]), EAST], 4326)).weight
    assert (len(solve(streets).nodes), solve(streets).weight) == (nodes, pytest.approx(whole, 1e-5))
    ends = [(178, -17), (-178, -17)]
    for root in ends:
        result = solve(streets, metric="shortest_path", terminals=ends, roots=root)
        for (line,) in (result.tree.geometry, result.to_geopandas().geometry):
            assert [part.length for part in line.geoms] == [2, 2]
    again = solve(streets, metric="shortest_path", terminals=ends, initial_tree=result.tree)
    assert again.weight == result.weight
    if nodes == 5:
        assert solve(streets, roots=(180, -17)).parents == solve(streets, roots=(-180, -17)).parents


def test_longitudes_up_to_360_have_no_date_line():
    lines = [LineString([(178, 0), (179, 0)]), LineString([(181, 0), (182, 0)])]
    assert solve(layer(lines, 4326), metric="haversine").tree.geometry[2].bounds == (179, 0, 181, 0)


@pytest.mark.parametrize(("crs", "weight"), [(None, 15), (4978, 15), (32633, 9)])
def test_heights_count_under_a_metric_as_for_points(crs, weight):
    lines = [LineString([(0, 0, 0), (3, 0, 4)]), LineString([(6, 0, 8), (9, 0, 12)])]
    result = solve(layer(lines, crs), metric="euclidean")
    assert result.weight == solve(result.tree).weight == weight


def test_heights_on_only_some_lines():
    lines = [LineString([(0, 0, 0), (3, 0, 4)]), LineString([(3, 0), (6, 0)])]
    for metric in (None, "euclidean"):
        with pytest.warns(AmbiguousInputWarning, match="force_3d"):
            assert solve(layer(lines, None), metric=metric).weight == 6


def test_straight_links_between_the_ends_of_lines():
    result = solve(layer(BENT), 2, metric="euclidean", terminals=[(0, 0), (100, 30)])
    assert result.to_geopandas().length[0] == result.weight == np.hypot(100, 30)
