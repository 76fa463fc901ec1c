"""What the names of columns and attributes say about their contents."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import product

from ...model.labels import trimmed

_WORD = re.compile(r"[A-Z]+(?![^\W\d_A-Z])|[A-Z]?[^\W\d_A-Z]+|\d+")

_ENDS = (
    *product(("source", "src", "origin", "orig"), ("target", "destination", "dest", "dst", "tgt")),
    ("from", "to"),
    ("u", "v"),
    ("focal", "neighbor"),
    ("input", "target"),  # QGIS
    ("in", "near"),  # ArcGIS
)
# These often mean something else, so they count only if none of the above is there.
_POSSIBLE_ENDS = (
    ("start", "end"), ("tail", "head"), ("parent", "child"), ("init", "term"), ("i", "j"),
)  # fmt: skip
_COUNTED_ENDS = (("1", "2"), ("0", "1"), ("a", "b"))  # only beside a word for a node
_NAMES = ("name", "names", "label", "node", "vertex", "site", "station", "stop", "place", "city")
_KEYS = ("town", "location", "airport", "bus", "point", "code", "id")
_COUNTERS = {"id", "index", "idx", "fid", "objectid", "osmid", "key", "row", "unnamed"}
_NOT_NODES = {"x", "y", "z", "time", "date", "year", "port", "type"}
_LATITUDES = {
    "latitude", "latitud", "lat", "breitengrad", "breedtegraad", "enlem", "lintang",
    "широта", "纬度", "緯度", "위도",
}  # fmt: skip
_LONGITUDES = {
    "longitude", "longitud", "long", "lon", "lng", "längengrad", "laengengrad", "lengtegraad",
    "boylam", "bujur", "долгота", "经度", "経度", "經度", "경도",
}  # fmt: skip
# Only as a pair, and only under "haversine": a breadth and a length may be those of a box.
_OTHER_GLOBES = (
    ({"breite", "bredde", "breedte"}, {"länge", "laenge", "lengde", "lengte"}),
    ({"n", "nord"}, {"e", "ost", "est"}),
    ({"φ", "phi"}, {"λ", "lambda", "lam"}),
    ({"dec", "decl", "declination", "de", "dej"}, {"ra", "ascension", "raj"}),
    ({"el", "elevation", "alt", "altitude"}, {"az", "azimuth"}),
    ({"b"}, {"l"}),
)  # fmt: skip
_DEGREES = {"deg", "degs", "degrees", "dd", "wgs", "gps"}
_PLANE = ({"x", "easting", "east"}, {"y", "northing", "north"})
_LIMITS = {"ports", "degree", "limit", "capacity"}


def words(name: Hashable) -> tuple[str, ...]:
    """("stop", "lat") for "stop_lat", "stopLat" or " STOP LAT"."""
    return tuple(word.lower() for word in _WORD.findall(trimmed(name)))


def is_unnamed(name: Hashable) -> bool:
    """What pandas and polars put in place of an empty heading."""
    return bool(re.fullmatch(r"(Unnamed: \d+|_duplicated_\d+)?", trimmed(name)))


def is_counter(name: Hashable) -> bool:
    """Whether a column's numbers would count its rows, and measure nothing."""
    parts = words(name)
    return is_unnamed(name) or parts == ("level", "0") or not _COUNTERS.isdisjoint(parts)


def is_limit(name: Hashable) -> bool:
    return not _LIMITS.isdisjoint(words(name))


def names_argument(name: Hashable, argument: str) -> bool:
    """Whether a table's column seems to hold an argument's values."""
    if argument in ("max_degree", "max_children"):
        return is_limit(name)
    if argument == "root_capacity":
        return "capacity" in words(name)
    return not {argument, argument.removesuffix("s")}.isdisjoint(words(name))


def label_rank(name: Hashable) -> int | None:
    """How surely a column names its rows, from 0 for the surest."""
    parts = words(name)
    for extra, vocabulary in enumerate((_NAMES, _KEYS)):
        if parts and parts[-1] in vocabulary:
            return 2 * (parts[-1] not in _NAMES[:3]) + 2 * extra + (len(parts) > 1)
    return 6 if is_unnamed(name) else None


def end_columns(names: Sequence[Hashable]) -> list[tuple[int, int]]:
    """The pairs of columns that are likeliest to hold the ends of edges. More than one is a tie."""
    place = {words(name): j for j, name in enumerate(names)}
    for parts, j in list(place.items()):  # such as "FROMNODE"
        if len(parts) == 1 and (fused := re.fullmatch("(from|to|source|target)(.+)", parts[0])):
            place.setdefault(fused.groups(), j)
    found = sorted(_ranked_ends(place))
    return [pair for rank, pair in found if rank == found[0][0]]


def _ranked_ends(
    place: dict[tuple[str, ...], int],
) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    for tier, vocabulary in enumerate((_ENDS, _POSSIBLE_ENDS, _COUNTED_ENDS)):
        for (parts, j), (first, second) in product(place.items(), vocabulary):
            if first not in parts:
                continue
            other = place.get(tuple(second if word == first else word for word in parts))
            rest = set(parts) - {first}
            names_nodes = not rest.isdisjoint((*_NAMES, *_KEYS, "fid"))
            measures = not rest.isdisjoint((*_NOT_NODES, *_LATITUDES, *_LONGITUDES))
            is_enough = names_nodes or tier == 0 or (tier == 1 and not rest)
            if other is not None and is_enough and not measures:
                closeness = 0 if not rest else 1 if rest & {"id", "node"} else 3 - names_nodes
                yield (tier, closeness), (j, other)


def globe_columns(names: Sequence[Hashable]) -> list[tuple[int, int]]:
    """The pairs of columns that are named for latitude and longitude, in that order."""
    texts = [trimmed(name).lower() for name in names]
    place = {text: j for j, text in enumerate(texts)}
    twins = {
        (j, place[twin])
        for j, text in enumerate(texts)
        for north in _LATITUDES
        if north in text
        for east in _LONGITUDES
        for match in re.finditer(north, text)
        if (twin := text[: match.start()] + east + text[match.end() :]) in place
    }
    if twins:
        bare = [pair for pair in twins if texts[pair[0]] in _LATITUDES]
        return sorted(bare or twins)
    if len(names) == 2:
        starts = [text[:3].replace("lng", "lon") for text in texts]
        if sorted(starts) == ["lat", "lon"]:
            return [(starts.index("lat"), starts.index("lon"))]
    return _only_pair(names, _LATITUDES, _LONGITUDES)


def other_globe_columns(names: Sequence[Hashable]) -> list[tuple[int, int]]:
    """As `globe_columns`, for other angles such as declination and right ascension."""
    plain = [re.sub("deg$", "", trimmed(name)) for name in names]  # as in "RAdeg"
    return [pair for north, east in _OTHER_GLOBES for pair in _only_pair(plain, north, east)][:1]


def names_degrees(name: Hashable) -> bool:
    return not _DEGREES.isdisjoint(words(name)) or "°" in str(name)


def plane_columns(names: Sequence[Hashable]) -> list[int]:
    """The columns that are named for x, y and perhaps z, in that order; or none."""
    bare = [name if len(words(name)) == 1 else "" for name in names]  # x before x_error
    for x, y in _only_pair(names, *_PLANE) or _only_pair(bare, *_PLANE):
        z = tuple("z" if word == "x" else word for word in words(names[x]))
        return [x, y, *(j for j, name in enumerate(names) if j != x and words(name) == z)]
    return []


def named_axes(names: Sequence[Hashable]) -> list[int]:
    """The columns that are named for x or longitude, for y, and perhaps for z; or none."""
    globe = globe_columns(names)
    return plane_columns(names) or (list(globe[0][::-1]) if len(globe) == 1 else [])


def _only_pair(
    names: Sequence[Hashable], first: set[str], second: set[str]
) -> list[tuple[int, int]]:
    a, b = (
        [j for j, name in enumerate(names) if not vocabulary.isdisjoint(words(name))]
        for vocabulary in (first, second)
    )
    return [(a[0], b[0])] if len(a) == len(b) == 1 and a != b else []
