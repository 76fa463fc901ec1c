"""The code in the README, the docs, the docstrings and the examples runs."""

import doctest
import importlib
import re

import pytest

import nx_lowdeg

from support import ROOT

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if "```py" in page.read_text("utf-8")
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page):
    names, runner = {}, doctest.DocTestRunner(optionflags=FLAGS)
    for kind, code in re.findall(r"```(python|pycon)\n(.*?)```", page.read_text("utf-8"), re.S):
        if kind == "python":
            exec(code, names)
        else:
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            assert not runner.run(test, clear_globs=False).failed
            names = test.globs


def test_the_documented_adapter(monkeypatch):
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.S):
        exec(code, names)
    monkeypatch.setattr("nx_lowdeg.adapters.find_adapter", lambda _: names["WiresAdapter"])
    wires = names["Wires"]([("h", "a", 1), ("h", "b", 1), ("h", "c", 2), ("b", "c", 3)])
    assert nx_lowdeg.solve(wires, 2).tree == [("h", "a", 1), ("h", "b", 1), ("b", "c", 3)]


@pytest.mark.parametrize("module", ["api", "generators", "points"])
def test_docstrings(module):
    outcome = doctest.testmod(importlib.import_module(f"nx_lowdeg.{module}"), optionflags=FLAGS)
    assert outcome.attempted
    assert not outcome.failed


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"::: nx_lowdeg\.(\w+)", (ROOT / "docs/api.md").read_text())
    assert sorted(listed) == sorted(nx_lowdeg.__all__)
    assert all(getattr(nx_lowdeg, name).__doc__ for name in listed)
