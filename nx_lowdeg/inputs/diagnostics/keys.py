"""Keys that name no node, several nodes, or different nodes under two namings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from numbers import Integral
from typing import Any

from ...errors import warn_of_doubt
from ...model.labels import plain, shown
from ...model.numbers import is_whole

_SEARCHED = 10_000  # the names that are searched for a likely misspelling; more take long


def no_node(argument: str, key: Any, nodes: Any, is_shared: bool, may_be_row: bool) -> ValueError:
    if is_shared:
        return ValueError(
            f"{argument} mentions {shown(key)}, but several nodes have that name. Give a "
            f"{nodes.namings[0].meaning} instead, or make the names unique."
        )
    advice = suggestion(key, nodes) or "Remove it, or add the node."
    if may_be_row:
        advice += " If the index only numbers the rows, make the nodes the index with set_index."
    return ValueError(f"{argument} mentions node {shown(key)}, which is not in the graph. {advice}")


def warn_of_two_namings(argument: str, key: Any, taken: Any, other: Any) -> None:
    heading = other.heading if taken.heading is None else taken.heading
    advice = (
        f"For that column, make it the table's index, as with set_index({shown(heading)}), or its "
        "only column of names and ids; for row numbers, drop it from the table."
    )
    if heading is None:
        advice = (
            "To leave no doubt, make the names text; or in igraph give the vertex, as "
            f"G.vs.find(name={shown(key)}) or G.vs[{shown(key)}]."
        )
    warn_of_doubt(
        f"{argument} mentions {shown(key)}, which is one node's {taken.meaning} and another's "
        f"{other.meaning}. It is read as the {taken.meaning}. {advice}"
    )


def check_unique(labels: Sequence[Hashable]) -> None:
    if len(set(labels)) < len(labels):
        label = next(label for label, count in Counter(labels).items() if count > 1)
        raise ValueError(
            f"The label {shown(label)} stands for more than one row. Make the labels unique, for "
            "instance with reset_index(drop=True)."
        )


def suggestion(key: Any, nodes: Any) -> str | None:
    """Name the node that a key which matches none was probably meant for."""
    if nodes.native is not None and (own := nodes.native.suggestion(key)):
        return own
    key, namings = plain(key), (naming.names for naming in nodes.namings)
    names = [x for names in namings if not isinstance(names, range) for x in names[:_SEARCHED]]
    if (twin := next((x for x in _twins(key, names) if x in nodes), None)) is not None:
        return (
            f"Did you mean {shown(twin)}? The two differ only in type: {shown(key)} is "
            f"{_type_name(key)}, and the node is {_type_name(twin)}. Convert the keys."
        )
    texts = {str(plain(name)): name for name in names}
    near = get_close_matches(str(key), list(texts), 1, 0.8)
    return f"Did you mean {shown(texts[near[0]])}?" if near else None


def _twins(key: Any, names: list[Any]) -> list[Any]:
    """The key as text if it is a number, and the other way round."""
    if is_whole(key):
        texts = (name.strip() for name in names if isinstance(name, str))
        return [str(int(key)), *(x for x in texts if x.isdecimal() and int(x) == key)]
    if not isinstance(key, str):
        return [str(key)]
    for kind in (int, float):
        with suppress(ValueError):
            return [kind(key)]
    return []


def _type_name(label: Any) -> str:
    if isinstance(label, str):
        return "text (str)"
    return "a number (int)" if isinstance(label, Integral) else f"a {type(label).__name__}"
