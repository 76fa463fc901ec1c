"""Reads tables as spreadsheets save them, for `sites_to_map.py` and `wind_farm.py`.

It finds the encoding, the separator and the header, and takes decimal commas. What it cannot
read, it refuses with the line and the cause.
"""

import codecs
import csv
import io
import re
import sys
from collections import Counter
from pathlib import Path

BOMS = {  # UTF-32 first, because its mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
LATITUDE, LONGITUDE = {"lat", "latitude"}, {"lon", "long", "lng", "longitude"}
NAMES = ["name", "site", "label", "station", "city", "town", "place", "code", "id"]
IN_DOUBT = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1.200 could mean 1.2 or 1200.


def read_sites(path, encoding=None):
    """Return {name: (latitude, longitude)}. Names stay text, also "007" and "NA"."""
    wanted = {"latitude": LATITUDE, "longitude": LONGITUDE}
    return {
        name: (degrees(lat, "NS", line), degrees(lon, "EW", line))
        for name, (line, lat, lon) in read_rows(path, wanted, encoding)[0].items()
    }


def read_table(path, texts, numbers, encoding=None):
    """Return {name: {heading: value}} for some columns of text and some of numbers."""
    headings = [*texts, *numbers]
    rows, separator = read_rows(path, {heading: {heading} for heading in headings}, encoding)
    mark = decimal_mark(
        [cell for row in rows.values() for cell in row[1 + len(texts) :]], separator
    )
    return {
        name: {
            heading: cell if heading in texts else number(cell, mark, heading, line)
            for heading, cell in zip(headings, cells)
        }
        for name, (line, *cells) in rows.items()
    }


def read_rows(path, wanted, encoding):
    """Return {name: (line, *cells)} and the separator. `wanted` has words for each column."""
    header, rows, separator = find_table(decode(Path(path).read_bytes(), encoding), wanted)
    chosen = [only_column(header, words) for words in wanted.values()]
    name, found = name_column(header, chosen), {}
    for line, cells in rows:
        if not any(cells) or cells == header or is_comment(cells, header):
            continue
        if any(cells[len(header) :]):
            raise ValueError(
                f"Line {line} has more cells than the header. If a comma there is a decimal comma "
                "or part of a name, put that cell in quotes, or save with semicolons."
            )
        cells += [""] * len(header)
        if not cells[name] or cells[name] in found:
            fault = f"repeats the name {cells[name]!r}" if cells[name] else "has no name"
            raise ValueError(f"Line {line} {fault}. Give each site a name of its own.")
        found[cells[name]] = line, *(cells[j] for j in chosen)
    if not found:
        raise ValueError("There are no sites below the header.")
    return found, separator


def is_comment(cells, header):
    """Tell a note from a site such as "#1" whose last cells are left out."""
    has_number = any(re.fullmatch(r"[-+]?[\d.,]+", cell) for cell in cells[1:])
    return cells[0].startswith("#") and len(cells) < len(header) and not has_number


def as_text(name):
    """Keep a spreadsheet from running a cell that starts like a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name


def decode(data, encoding):
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("This is a workbook. Save the sheet as CSV.")
    encoding = encoding or next((BOMS[mark] for mark in BOMS if data.startswith(mark)), None)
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


def find_table(text, wanted):
    """Return the header, the rows below it and the separator."""
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text, None), delimiter=separator, skipinitialspace=True)
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        for i, (_, cells) in enumerate(rows):
            if is_header(cells, wanted) and not is_title(cells, rows[i + 1 :], wanted):
                return cells, rows[i + 1 :], separator
    raise ValueError(
        f"No line names a {' and a '.join(wanted)} column. Add a header such as "
        f"name,{','.join(wanted)}, with commas, semicolons or tabs between the cells."
    )


def is_header(cells, wanted):
    """Say whether each wanted column is named in a cell of its own."""
    found = [columns(cells, words) for words in wanted.values()]
    mentions = Counter(j for places in found for j in places)
    return all(any(mentions[j] == 1 for j in places) for places in found)


def is_title(cells, below, wanted):
    """Recognise a line such as "Sites, with latitude, longitude" above the real header."""
    following = next((row for _, row in below if any(row)), [])
    return following != cells and all(columns(following, words) for words in wanted.values())


def columns(header, words):
    spaced = (re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower() for cell in header)
    return [j for j, cell in enumerate(spaced) if words & set(re.findall(r"[a-z]+", cell))]


def only_column(header, words):
    exact = [j for j, cell in enumerate(header) if cell.lower() in words]
    first, *others = exact or columns(header, words)
    if others:
        raise ValueError(f"Both {header[first]!r} and {header[others[0]]!r} fit. Rename one.")
    return first


def name_column(header, taken):
    named = [j for word in NAMES for j in columns(header, {word})]
    for j in named + [j for j, cell in enumerate(header) if cell] + [0]:
        if j not in taken:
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


def decimal_mark(cells, separator):
    """Tell a point from a comma by the cells that leave no doubt, or else by the separator.

    Return None if a cell in doubt has the mark that is unusual with that separator.
    """
    for cell in cells:
        marks = re.findall("[.,]", cell)
        if marks and not IN_DOUBT.fullmatch(cell):
            is_decimal = marks.count(marks[-1]) == 1  # A mark that repeats separates thousands.
            return marks[-1] if is_decimal else ".,".replace(marks[-1], "")
    usual = "," if separator == ";" else "."
    return usual if all(usual in cell for cell in cells if IN_DOUBT.fullmatch(cell)) else None


def number(cell, mark, heading, line):
    """Read a number whose thousands may be set apart. A blank cell is None."""
    if not cell:
        return None
    text = cell.replace("\N{MINUS SIGN}", "-")
    if mark is None and IN_DOUBT.fullmatch(text):
        raise ValueError(
            f"Line {line} has {cell!r} as its {heading}, which could have decimals or "
            "thousands. Save the numbers without thousands separators, or with four decimals."
        )
    point = re.escape(mark or ".")
    between = r"[.\s'’]" if mark == "," else r"[,\s'’]"  # what may separate thousands
    whole = rf"\d+|[1-9]\d{{0,2}}({between}\d{{3}})+|(?={point}\d)"  # 1234, 1,234, or none as in .5
    if not re.fullmatch(rf"[-+]?({whole})({point}\d*)?([eE][-+]?\d+)?", text):
        raise ValueError(
            f"Line {line} has {cell!r} as its {heading}. Give a plain number, such as "
            f"1234{mark or '.'}5."
        )
    return float(re.sub(between, "", text).replace(",", "."))
