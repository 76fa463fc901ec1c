"""A badly saved file gives the clean result, at once or by following the messages' advice."""

import io
import re

import pandas as pd
import pytest

from nx_lowdeg import AmbiguousInputWarning, Points, solve

from support import pair_set

FILES = {
    "sites": (
        "name,lat,lon\na,60.17,24.94\nb,60.45,22.27\nc,61.5,23.76\nd,60.98,25.66\n",
        lambda frame: solve(Points(frame, "haversine"), {"a": 1}),
    ),
    "plane": ("x,y\n0.5,0.5\n5.5,0.25\n1.5,0.75\n", lambda frame: solve(Points(frame), 2)),
    "edges": (
        "source,target,km\na,b,1.5\na,c,5.5\nb,c,2.5\nc,d,3.5\n",
        lambda frame: solve(frame, {"a": 1}, "km"),
    ),
    "numbered edges": (
        "source,target,weight\n1,2,1.5\n1,3,5.5\n2,3,2.5\n3,4,3.5\n",
        lambda frame: solve(frame, {1: 1}),
    ),
    "distances": (
        ",a,b,c,d\na,0.0,2.5,9.5,4.5\nb,2.5,0.0,3.5,8.5\nc,9.5,3.5,0.0,7.5\nd,4.5,8.5,7.5,0.0\n",
        lambda frame: solve(frame, {"a": 1}),
    ),
}


def blank(text):
    return "," * text.partition("\n")[0].count(",") + "\n"


def continental(text):
    return text.replace(",", ";").replace(".", ",")


HABITS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": continental,
    "quoted decimal commas": lambda text: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', text),
    "declared separator": lambda text: "sep=;\n" + text.replace(",", ";"),
    "byte-order mark": lambda text: "\ufeff" + text,
    "blank rows below": lambda text: text + 9 * blank(text),
    "line of spaces": lambda text: text + "  " + blank(text),
    "blank row above": lambda text: blank(text) + text,
    "title": lambda text: "Our network\n" + text,
    "padded title": lambda text: "Our network" + 2 * blank(text) + text,
    "two titles": lambda text: "Our network" + blank(text) + "May 2024" + blank(text) + text,
    "title and semicolons": lambda text: "Our network\n" + continental(text),
    "padded title and semicolons": lambda text: continental("Our network" + blank(text) + text),
    "spaces": lambda text: text.replace(",", " , "),
    "upper-case header": lambda text: re.sub(".*", lambda m: m[0].upper(), text, count=1),
    "empty columns": lambda text: text.replace("\n", ",,\n"),
    "rows that end in a comma": lambda text: text.replace("\n", ",\n").replace(",\n", "\n", 1),
}
ADVICE = r'(sep|decimal|skiprows|index_col)=("[^"]*"|\d+|False)'


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize("file", FILES)
def test_habits(file, habit):
    text, call = FILES[file]
    expected, arguments = call(pd.read_csv(io.StringIO(text))), {}
    for _ in range(4):
        try:
            result = call(pd.read_csv(io.StringIO(HABITS[habit](text)), **arguments))
            break
        except pd.errors.ParserError:
            arguments["sep"] = ";"  # pandas itself refuses the file
        except (ValueError, AmbiguousInputWarning) as error:
            advised = {name: eval(value) for name, value in re.findall(ADVICE, str(error))}
            assert advised.items() - arguments.items(), error
            arguments |= advised
    assert (pair_set(result.edges), result.weight) == (pair_set(expected.edges), expected.weight)


@pytest.mark.parametrize("file", FILES)
def test_the_first_message_names_the_whole_cause(file):
    text, call = FILES[file]
    with pytest.raises(ValueError, match='sep=";", decimal=","'):
        call(pd.read_csv(io.StringIO(continental(text))))
    with pytest.raises(ValueError, match='sep=";"'):
        call(pd.read_csv(io.StringIO(text.replace(",", ";")), index_col=0))


def test_a_file_without_a_header():
    with pytest.warns(AmbiguousInputWarning, match="header=None"):
        Points(pd.read_csv(io.StringIO("0.5,0.5\n5.5,0.25\n")))
    with pytest.raises(ValueError, match="header=None"):
        solve(pd.read_csv(io.StringIO("a,b,1.5\nb,c,2\n")), 2)
    assert (
        solve(pd.read_csv(io.StringIO("a,b,1.5\nb,c,2\n"), header=None), 2, ends=(0, 1)).weight
        == 3.5
    )


def test_a_matrix_without_a_header():
    rows = ["0,2,9,4", "2,0,3,8", "9,3,0,7", "4,8,7,0"]
    for text in ("\n".join(rows), "\n".join(map(",".join, zip("abcd", rows)))):
        with pytest.raises(ValueError, match="header=None"):
            solve(pd.read_csv(io.StringIO(text)), 2)
        assert solve(pd.read_csv(io.StringIO(text), header=None), 2).weight == 9


def test_advice_is_in_the_words_of_polars():
    polars = pytest.importorskip("polars")
    with pytest.raises(ValueError, match='separator=";"'):
        solve(polars.read_csv(b"source;target\na;b\n"), 2)
