"""Low-weight spanning trees in which no node exceeds its degree limit."""

# networkx imports this package while it is itself half built, for everyone who has it installed.
# So nothing heavy is imported here, and the other public names load on first use.

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from .api import bounded_degree_spanning_tree, min_degree_spanning_tree, solve

__version__ = "0.1.0"
__all__ = [
    "Adapter",
    "Edges",
    "InfeasibleError",
    "Metric",
    "NoTreeFoundError",
    "NonMetricWarning",
    "Points",
    "Progress",
    "Result",
    "Tree",
    "bounded_degree_spanning_tree",
    "draw",
    "generators",
    "min_degree_spanning_tree",
    "solve",
]

_HOMES = {
    "Adapter": "protocols",
    "Edges": "edges",
    "InfeasibleError": "errors",
    "Metric": "protocols",
    "NoTreeFoundError": "errors",
    "NonMetricWarning": "errors",
    "Points": "points",
    "Progress": "result",
    "Result": "result",
    "Tree": "protocols",
    "draw": "drawing",
    "generators": "generators",
}

if TYPE_CHECKING:
    from . import generators
    from .drawing import draw
    from .edges import Edges
    from .errors import InfeasibleError, NonMetricWarning, NoTreeFoundError
    from .points import Points
    from .protocols import Adapter, Metric, Tree
    from .result import Progress, Result
else:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = _import_module(f".{_HOMES[name]}", __name__)
        return module if name == _HOMES[name] else getattr(module, name)

    def __dir__():
        return [*__all__, "__version__"]
