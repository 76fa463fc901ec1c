"""Attribute values that any file format can hold: truth values, numbers and text."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ..model.arithmetic import EXACT_INTEGERS
from ..model.labels import plain
from ..model.numbers import is_missing

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def text(value: Any) -> str:
    """Containers as JSON, shapes as WKT, and anything else as it prints."""
    if isinstance(value, list | tuple | set | frozenset | Mapping | np.ndarray):
        value = json.dumps(_for_json(value), ensure_ascii=False)
    try:
        return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", str(value))
    except NotImplementedError:  # pandas cannot print a time with a zone beyond the year 9999.
        return str(value.to_datetime64())


def _for_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(plain(key)): _for_json(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(_for_json, value), key=str)
    if isinstance(value, np.ndarray):
        return _for_json(value.tolist())
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    return _scalar(value)


def _scalar(value: Any) -> Any:
    if isinstance(value, np.bool_ | np.integer) and not isinstance(value, np.timedelta64):
        value = value.item()
    if type(value) in (bool, int):
        return value if abs(value) < 2**63 else str(value)
    if isinstance(value, str):
        return text(value)
    if is_missing(value):
        return None
    if isinstance(value, Real | Decimal) and not isinstance(value, np.timedelta64):
        return number if math.isfinite(number := float(value)) else str(number)
    return text(value)


def portable(values: Iterable[Any], as_text: bool = False) -> list[Any]:
    """All of one type, since a format declares one for each attribute. None is a gap."""
    cells = [_scalar(value) for value in values]
    kinds = set(map(type, cells)) - {type(None)}
    if as_text:
        kinds.add(str)
    if len(kinds) < 2:
        return cells
    is_large = any(type(cell) is int and abs(cell) >= EXACT_INTEGERS for cell in cells)
    kind = int if kinds <= {bool, int} else str if str in kinds or is_large else float
    return [None if cell is None else kind(cell) for cell in cells]
