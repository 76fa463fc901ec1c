"""Columns of rare types: one that is used keeps its values, and one that is not does no harm."""

import re
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nx_lowdeg import AmbiguousInputWarning, Points, solve

from support import run_python

pl, pyarrow = pytest.importorskip("polars"), pytest.importorskip("pyarrow")
duckdb, geopandas = pytest.importorskip("duckdb"), pytest.importorskip("geopandas")

pytestmark = pytest.mark.filterwarnings("error::nx_lowdeg.AmbiguousInputWarning")

STAR = {"source": list("aaa"), "target": list("bcd"), "weight": [1, 2, 3]}
SITES = {"name": list("abc"), "x": [0, 3, 3], "y": [0, 0, 4], "ports": [2, 1, 1]}
IN_SQL = [
    "'infinity'::date",
    "'-infinity'::timestamp",
    "'infinity'::timestamptz",
    "'0044-03-15 (BC)'::date",
    "interval 400000 days",
    "{'since': 'infinity'::date}",
    "'fibre'::enum('fibre', 'copper')",
    "a repeated heading",
]


def from_sql(value):
    def make(columns):
        query, first = duckdb.from_arrow(pyarrow.table(columns)), next(iter(columns))
        if value == "a repeated heading":  # as a join leaves it
            return query.select(f"*, {first} as kind, 'z' as kind")
        return query.select(f"*, {value} as code")

    return make


def from_arrow(column):
    return lambda columns: pyarrow.table({**columns, "code": column})


UNUSED = {
    **{value: from_sql(value) for value in IN_SQL},
    "far time": from_arrow(pyarrow.array([0, 1, 2**62], pyarrow.timestamp("s"))),
    "bad text": from_arrow(pyarrow.array([b"\xff"] * 3).view(pyarrow.string())),
    "runs": from_arrow(pytest.importorskip("pyarrow.compute").run_end_encode([1, 1, 2])),
    "far polars date": lambda x: pl.DataFrame(
        {**x, "code": pl.Series([2**31 - 1] * 3, dtype=pl.Date)}
    ),
}


@pytest.mark.parametrize("make", UNUSED.values(), ids=UNUSED)
def test_a_column_that_is_not_used(make):
    result = solve(make(STAR), 2, metric="shortest_path")
    assert result.weight == result.to_pandas().weight.sum() == 7
    assert result.to_networkx().size() == len(result.tree) == 3
    assert solve(make(STAR), 3, lambda u, v, row: 2 * row["weight"]).weight == 12
    assert solve(nx.complete_graph("abcd"), 3, required=make(STAR)).tree.degree["a"] == 3
    assert solve(Points(make(SITES)), "ports").weight == 8
    assert (
        solve(nx.empty_graph("cba"), make(SITES), metric="euclidean", pos=make(SITES)).weight == 8
    )


def test_a_column_that_python_cannot_hold_is_refused_where_it_is_used():
    table = from_sql("{'since': 'infinity'::date}")(STAR)
    with pytest.raises(TypeError, match="Python cannot hold"):
        solve(table, 3, "code")
    with pytest.raises(TypeError, match="'source' and 'code'"):
        solve(table, 3, ends=("source", "code"))


def test_an_enum_is_exported_as_categories():
    kinds = solve(from_sql("'fibre'::enum('fibre', 'copper')")(STAR)).to_pandas().code
    assert (kinds.dtype, kinds.tolist()) == ("category", ["fibre"] * 3)


def test_decimal_ids_are_numbers():
    ids = pyarrow.array(map(Decimal, [30, 10, 20, 40]), pyarrow.decimal128(38, 0))
    assert solve(pyarrow.table({"u": ids[:3], "v": ids[1:]})).nodes == (10, 20, 30, 40)
    points = Points(pyarrow.table({"id": ids, "kind": ["home"] * 4, "x": range(4), "y": [0] * 4}))
    assert solve(points, roots=10).parents[30] == 10
    assert solve(nx.path_graph(41), roots=ids).parents[20] is None


TIMES = np.array([1, 2, 1000, 3000], "M8[ns]")


@pytest.mark.parametrize("make", [dict, pd.DataFrame, pl.DataFrame, pyarrow.table])
@pytest.mark.parametrize("at", [TIMES, TIMES - TIMES[0]], ids=["times", "durations"])
def test_nanoseconds_stay_apart_as_nodes(make, at):
    table = make({"source": at[[0, 1, 2]], "target": at[[2, 2, 3]], "weight": [1, 2, 3]})
    assert (len(solve(table).nodes), solve(table).weight) == (4, 6)
    assert len(solve(table, 2, metric="shortest_path").to_pandas()) == 3


@pytest.mark.parametrize("make", [dict, pd.DataFrame, pl.DataFrame, pyarrow.table])
def test_lists_as_ends_are_refused_by_their_columns(make):
    with pytest.raises(TypeError, match=r"'source' and 'target'.*lists"):
        solve(make({"source": [[0, 0], [0, 1]], "target": [[0, 1], [1, 1]]}))


@pytest.mark.parametrize("make", [pl.DataFrame, pyarrow.table])
@pytest.mark.parametrize("first", [2**63, 2**63 - 2])
def test_new_rows_hold_ids_beyond_int64(make, first):
    ids = np.array([first + x for x in range(4)], np.uint64)
    table = make({"source": ids[[0, 0, 0]], "target": ids[1:], "weight": [1, 1, 1]})
    rows = pyarrow.table(solve(table, 2, metric="shortest_path").tree).to_pylist()
    assert {row[end] for row in rows for end in ("source", "target")} == set(ids.tolist())
    assert rows[-1]["path"] == [rows[-1]["source"], first, rows[-1]["target"]]


def test_new_weights_outlive_the_types_that_pandas_noted_in_a_table():
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 1], "weight": [1, 2]}).convert_dtypes()
    table = pyarrow.Table.from_pandas(frame)
    assert solve(table, 2, symmetrize="mean").tree.to_pandas().weight.tolist() == [1.5]
    assert solve(table, 2, symmetrize="min").tree.to_pandas().weight.dtype == "Int64"


TOWNS = geopandas.GeoDataFrame(
    {"name": list("abc"), "people": [10, 5000, 70]},
    geometry=geopandas.points_from_xy([0, 300, 300], [0, 0, 400]),
)
ENCODINGS = {
    "WKB": lambda: TOWNS.to_arrow(),
    "WKT": lambda: TOWNS.to_wkt(),
    "lists": lambda: TOWNS.to_arrow(geometry_encoding="geoarrow"),
    "structs": lambda: TOWNS.to_arrow(geometry_encoding="geoarrow", interleaved=False),
}


@pytest.mark.filterwarnings("ignore:Extension type")
@pytest.mark.parametrize("encode", ENCODINGS.values(), ids=ENCODINGS)
@pytest.mark.parametrize(
    "make", [pyarrow.table, pyarrow.Table.to_pandas, pl.from_arrow, duckdb.from_arrow]
)
def test_encoded_points_beside_other_numbers(encode, make):
    frame = make(pyarrow.table(encode()))
    with pytest.warns(AmbiguousInputWarning, match="read from 'people'") as caught:
        Points(frame)
    message = str(caught.pop(AmbiguousInputWarning).message)
    remedy = re.search(r"[Pp]ass (.*?)(, with any crs=)?\. If", message)[1]
    assert solve(Points(eval(remedy))).weight == 700
    named = pyarrow.table(encode()).append_column("x", [[0, 3, 3]]).append_column("y", [[0, 0, 4]])
    assert solve(Points(make(named))).weight == 7


def test_a_missing_pyarrow_is_named_with_its_extra():
    code = """import sys
sys.modules.update(pyarrow=None, polars=None)
import duckdb, nx_lowdeg
class Stream:
    def __arrow_c_stream__(self, requested_schema=None): ...
for table in (duckdb.sql("select 1 as u, 2 as v"), Stream()):
    try:
        nx_lowdeg.solve(table)
    except ImportError as error:
        print("needs pyarrow" in str(error), "nx-lowdeg[arrow]" in str(error))"""
    assert run_python(code).split() == ["True"] * 4
