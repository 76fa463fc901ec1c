"""The ways out of a result on a million points, beside the solve itself.

python benchmarks/exports.py
"""

import io

import geopandas  # noqa: F401 (imports are not timed)
from matplotlib.figure import Figure

from nx_lowdeg import Points, draw, solve

from harness import header, row, seconds, timed, verdict
from speed import uniform


def picture(result):
    draw(result, Figure().subplots()).figure.savefig(io.BytesIO())


X = uniform(1_000_000)
header("1,000,000 points", "way out", "time", "over the solve", "target")
for name, points in (
    ("plane", Points(X)),
    (
        "globe, labelled",
        Points({f"p{i}": x for i, x in enumerate(X * [180, 360] - [90, 180])}, "haversine"),
    ),
):
    solving, result = timed(solve, points, 3)
    for way, export in (
        ("to_pandas", result.to_pandas),
        ("to_geopandas", result.to_geopandas),
        ("draw, saved as PNG", lambda result=result: picture(result)),
    ):
        time = timed(export)[0]
        target = verdict(time / solving, 2, "×") if way.startswith("to_") else ""
        row(name, way, seconds(time), f"{time / solving:.2f}×", target)
