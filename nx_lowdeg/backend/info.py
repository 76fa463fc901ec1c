"""What networkx asks of every backend while it is being imported. Must import nothing heavy."""

from __future__ import annotations

from typing import Any

import networkx

from .dispatch import NAME, dispatchable


def get_info() -> dict[str, Any]:
    # A backend has no official way to add a function, so this one name is set here. If networkx
    # ever has its own, that is imported later and takes its place.
    vars(networkx).setdefault(NAME, dispatchable())
    with_limits = {
        "additional_docs": "With max_degree, also takes the options of nx_lowdeg.solve.",
        "additional_parameters": {
            "max_degree : int, mapping or str, optional": "The most edges that a node may have."
        },
    }
    return {
        "backend_name": "lowdeg",
        "project": "nx-lowdeg",
        "package": "nx_lowdeg",
        "short_summary": "Low-weight spanning trees with degree limits.",
        "functions": {
            NAME: {},
            "maximum_spanning_tree": with_limits,
            "minimum_spanning_tree": with_limits,
        },
    }
