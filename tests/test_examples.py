"""Every example runs, and those that take a file read it as spreadsheets save it."""

import csv
import json
import re
import runpy
import sys
from importlib import import_module
from unittest.mock import patch

import pandas as pd
import pytest
import shapely

from support import ROOT, run_script

EXAMPLES = {
    "airports": r"Linked 2\d,\d+ airports.*Keeping to the limit costs 0\.0\d+% more",
    "backbone": r"No spanning tree fits: without node 'Praha'.*9 ports each.*new link",
    "candidate_links": r"49 of 88 links, 4,206\.52 km.*estimate +saving\n\w+ +\d+\.\d+ +\d+\.\d+",
    "correlation_tree": r"'flavanoids' has 4 neighbours.*keeps 99\.50%",
    "cost_of_limits": r"French airports: 2: \+\d\.\d+%, 3: \+0\.0",
    "fibre_streets": r"145 nodes, 144 edges.* m of cable lie in \d,\d+ m of trench",
    "many_regions": r"US +\d+,\d+ airports",
    "paper_bounds": r"euclidean +3( +1\.10355){5}\n.*euclidean +4( +1\.03511){5}",
    "several_sources": r"no root can reach.*max_length=29\d\.\d+.*roots +6.*by source: .*'PER'",
    "wind_farm": r"75 nodes, 73 edges.*carries 6\d\.?\d? MW\. Crossings: 0.*Bill of materials",
    "with_graphblas": r"36 edges.*largest degree is 3",
    "with_igraph": r"optimal.*49 of 88 fibres",
}
FOLDER = ROOT / "examples"
read_sites = runpy.run_path(str(FOLDER / "spreadsheet.py"))["read_sites"]
with patch.object(sys, "path", [str(FOLDER), *sys.path]):
    wind_farm = import_module("wind_farm")


def test_no_example_is_left_out():
    assert {path.stem for path in FOLDER.glob("*.py")} == {*EXAMPLES, "sites_to_map", "spreadsheet"}


def check_fibre(folder):
    geopandas, momepy = map(pytest.importorskip, ("geopandas", "momepy"))
    cables, plan = (
        geopandas.read_file(folder / "fibre.gpkg", layer=x) for x in ("cables", "trenches")
    )
    buildings = geopandas.read_file(momepy.datasets.get_path("bubenec"), layer="buildings")
    assert sorted(cables.target) == sorted(buildings.uID.astype(str))
    assert plan.length @ plan.links == pytest.approx(cables.length.sum())


def check_wind_farm(folder):
    cables, sites = pd.read_csv(folder / "cables.csv"), wind_farm.made_up_farm()
    places = dict(zip(sites.index, shapely.points(sites.x, sites.y)))
    for link in cables.itertuples():
        line = shapely.shortest_line(places[link.source], places[link.target])
        assert shapely.dwithin(line, list(places.values()), 50).sum() == 2
        assert link.cable == wind_farm.CABLES.cable[wind_farm.CABLES.mw >= link.load].iloc[0]


SAVED = {"fibre_streets": check_fibre, "wind_farm": check_wind_farm}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name, tmp_path):
    script, picture = FOLDER / f"{name}.py", tmp_path / "picture.png"
    assert re.search(EXAMPLES[name], run_script(script, picture), re.S)
    assert picture.exists() == ("[picture.png]" in script.read_text())
    if name in SAVED:
        SAVED[name](tmp_path)


def test_sites_to_map_on_its_own_data(tmp_path):
    assert re.match(
        r"Linked \d\d sites with 3,", run_script(FOLDER / "sites_to_map.py", cwd=tmp_path)
    )
    assert {path.name for path in tmp_path.iterdir()} == {"links.csv", "links.geojson", "map.png"}


CLEAN = "name,lat,lon\nTromsø,69.65,18.96\n=1+1,59.91,10.75\n007,64.15,-21.94\nNA,60.39,5.32\n"
SITES = {
    "Tromsø": (69.65, 18.96),
    "=1+1": (59.91, 10.75),
    "007": (64.15, -21.94),
    "NA": (60.39, 5.32),
}
GERMAN = CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n")


def test_sites_to_map_keeps_names_as_text(tmp_path):
    (tmp_path / "sites.csv").write_bytes(f"Our sites;;\r\n\r\n{GERMAN};;\r\n".encode("cp1252"))
    run_script(FOLDER / "sites_to_map.py", "sites.csv", "--out", "new", cwd=tmp_path)
    rows = list(csv.reader((tmp_path / "new/links.csv").read_text("utf-8-sig").splitlines()))
    assert {name for row in rows[1:] for name in row[:2]} == {"Tromsø", "'=1+1", "007", "NA"}
    features = json.loads((tmp_path / "new/links.geojson").read_text("utf-8"))["features"]
    assert {f["properties"][end] for f in features for end in ("source", "target")} == set(SITES)


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace(",", "\t").encode("utf-16"),
        f"sep=;\n{GERMAN}".encode(),
        f"Sites, with latitude, longitude\n\n{CLEAN}\n,,\n".encode(),
        re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN).encode(),
        CLEAN.replace("name,lat,lon", " Site Name , LATITUDE (°) ,decimalLongitude").encode(),
        CLEAN.replace("-21.94", "21.94° W").replace("\n", "\r").encode(),
        re.sub(r"(.*),(.*),(.*)", r"\3,x,\1,\2,", CLEAN).encode(),
    ],
)
def test_a_file_as_spreadsheets_save_it(data, tmp_path):
    (tmp_path / "sites.csv").write_bytes(data)
    assert read_sites(tmp_path / "sites.csv") == SITES


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (CLEAN.replace(".", ",").encode(), "Line 2 has more cells.*decimal comma"),
        (CLEAN.replace("59.91", "").encode(), "Line 3 has '' as its latitude"),
        (CLEAN.replace("NA", "007").encode(), "Line 5 repeats the name '007'"),
        (CLEAN.encode() + b"Bod\xf8,67,14", "Line 6 is not UTF-8"),
        (CLEAN.replace("lat,lon", "a,b").encode(), "No line names a latitude"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_a_file_in_doubt_is_refused_with_its_cause(data, cause, tmp_path):
    (tmp_path / "sites.csv").write_bytes(data)
    with pytest.raises(ValueError, match=cause):
        read_sites(tmp_path / "sites.csv")


FARM = "name,x,y,kind,mw\nSüd,512000.5,6000100,substation,\n007,513000,6000900.25,turbine,8.125\n"
SEMICOLONS = FARM.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "data",
    [
        FARM.encode(),
        SEMICOLONS.encode("cp1252"),
        SEMICOLONS.replace(";", "\t").encode("utf-16"),
        SEMICOLONS.replace("513000", "513.000").replace("6000100", "6.000.100").encode(),
        FARM.replace("513000", '"513,000"').replace("x,y,kind,mw", "X (m),Y (m),Kind,MW").encode(),
    ],
)
def test_a_farm_as_excel_saves_it(data, tmp_path):
    (tmp_path / "farm.csv").write_bytes(data)
    sites = wind_farm.read_farm(tmp_path / "farm.csv", None)
    assert sites.index.tolist() == ["Süd", "007"]
    assert [*sites.x, *sites.y, sites.mw["007"]] == [512000.5, 513000, 6000100, 6000900.25, 8.125]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name;x;y;kind;mw\nS;1.500;0;substation;\n", "'1.500' as its x.*decimals or thousands"),
        (SEMICOLONS.replace("8,125", "8.5"), "Line 3 has '8.5' as its mw"),
        (FARM.replace("8.125", ""), "007 has no mw"),
        ("name,kind,x,y,mw\n#1,substation,0,0\nT,turbine,0.9,1.2,8\n", "in metres"),
        (FARM.replace("turbine", "WTG"), "007 is a 'wtg'"),
    ],
)
def test_a_farm_in_doubt_is_refused_with_its_cause(text, cause, tmp_path):
    (tmp_path / "farm.csv").write_text(text, "utf-8")
    with pytest.raises(ValueError, match=cause):
        wind_farm.read_farm(tmp_path / "farm.csv", None)
