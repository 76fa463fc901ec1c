"""Reads a list of sites as spreadsheets save it, for `sites_to_map.py`.

It finds the encoding, the separator and the header, and takes decimal commas. What it cannot read
for certain, it refuses with the line and the cause.
"""

import codecs
import csv
import io
import re
import sys
from pathlib import Path

MARKS = {  # UTF-32 first, because its mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
LATITUDE, LONGITUDE = {"lat", "latitude"}, {"lon", "long", "lng", "longitude"}
NAMES = ["name", "site", "label", "station", "city", "town", "place", "code", "id"]


def read_sites(path, encoding=None):
    """{name: (latitude, longitude)}. Names stay text, also "007" and "NA"."""
    header, rows = find_table(decode(Path(path).read_bytes(), encoding))
    lat, lon = (only_column(header, words) for words in (LATITUDE, LONGITUDE))
    name, sites = name_column(header, lat, lon), {}
    for line, cells in rows:
        if not any(cells) or cells == header or (cells[0][:1] == "#" and len(cells) < len(header)):
            continue
        if any(cells[len(header) :]):
            raise ValueError(
                f"Line {line} has more cells than the header. If a comma there is a decimal comma "
                "or part of a name, put that cell in quotes, or save with semicolons."
            )
        cells += [""] * len(header)
        if not cells[name] or cells[name] in sites:
            fault = f"repeats the name {cells[name]!r}" if cells[name] else "has no name"
            raise ValueError(f"Line {line} {fault}. Give each site a name of its own.")
        sites[cells[name]] = degrees(cells[lat], "NS", line), degrees(cells[lon], "EW", line)
    if not sites:
        raise ValueError("There are no sites below the header.")
    return sites


def decode(data, encoding):
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("This is a workbook. Save the sheet as CSV.")
    encoding = encoding or next((MARKS[mark] for mark in MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:4]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8").replace("\ufeff", "").rstrip("\x1a\0")
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"The file is not in {encoding}. Name another --encoding.") from None
        if re.search(rb"\xc3[\x80-\xbf]", data):  # an accented letter in UTF-8
            line = data.count(b"\n", 0, error.start) + 1
            raise ValueError(f"Line {line} is not UTF-8, as others are. Type it again.") from None
        text = data.decode("cp1252", "replace")
        example = text[: error.start].splitlines()[-1:] + text[error.start :].splitlines()[:1]
    print(
        f"The file is not UTF-8, so it is read as Windows-1252: {''.join(example)!r}. If that "
        "looks wrong, name its --encoding, such as cp1250, cp1251 or mac-roman.",
        file=sys.stderr,
    )
    return text


def find_table(text):
    """The first row that names both coordinates in cells of their own, and the rows below it."""
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text, None), delimiter=separator, skipinitialspace=True)
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        for i, (_, cells) in enumerate(rows):
            lat, lon = columns(cells, LATITUDE), columns(cells, LONGITUDE)
            if set(lat) - set(lon) and set(lon) - set(lat) and not is_title(cells, rows[i + 1 :]):
                return cells, rows[i + 1 :]
    raise ValueError(
        "No line names a latitude and a longitude column. Add a header such as "
        "name,latitude,longitude, with commas, semicolons or tabs between the cells."
    )


def is_title(cells, below):
    """Such as "Sites, with latitude, longitude", above the real header."""
    following = next((row for _, row in below if any(row)), [])
    return following != cells and columns(following, LATITUDE) and columns(following, LONGITUDE)


def columns(header, words):
    spaced = (re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower() for cell in header)
    return [j for j, cell in enumerate(spaced) if words & set(re.findall(r"[a-z]+", cell))]


def only_column(header, words):
    first, *others = columns(header, words)
    if others:
        raise ValueError(f"Both {header[first]!r} and {header[others[0]]!r} fit. Rename one.")
    return first


def name_column(header, lat, lon):
    named = [j for word in NAMES for j in columns(header, {word})]
    for j in named + [j for j, cell in enumerate(header) if cell] + [0]:
        if j not in (lat, lon):
            return j
    raise ValueError('There is no column of names. Add one, headed "name".')


def degrees(cell, sides, line):
    """A decimal number, with a point or a comma, and perhaps a degree sign and a side."""
    text = cell.replace("\N{MINUS SIGN}", "-").replace(",", ".").upper()
    found = re.fullmatch(rf"([-+]?\d*\.?\d+\.?(?:E[-+]?\d+)?)\s*°?\s*([{sides}]?)", text)
    limit = 90 if sides == "NS" else 360
    if not found or (found[2] and "-" in text) or abs(float(found[1])) > limit:
        what = "latitude" if sides == "NS" else "longitude"
        raise ValueError(
            f"Line {line} has {cell!r} as its {what}. Give decimal degrees up to {limit}, such as "
            "-33.87, or delete the line."
        )
    return float(found[1]) * (-1 if found[2] == sides[1] else 1)
