"""Low-weight spanning trees in which no node exceeds its degree limit."""

# networkx imports this package while it is itself half built, for everyone who has it installed.
# So nothing heavy is imported here, and the other public names load on first use.

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from .api import min_degree_spanning_tree, solve

__version__ = "0.2.0"
__all__ = [
    "Adapter",
    "AmbiguousInputWarning",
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
    "street_graph",
]

_HOMES = {
    "Adapter": "model.protocols",
    "AmbiguousInputWarning": "errors",
    "Edges": "model.edges",
    "InfeasibleError": "errors",
    "Metric": "model.protocols",
    "NoTreeFoundError": "errors",
    "NonMetricWarning": "errors",
    "Points": "points",
    "Progress": "model.budget",
    "Result": "result",
    "Tree": "model.protocols",
    "draw": "drawing",
    "generators": "generators",
    "street_graph": "streets",
}

if TYPE_CHECKING:
    from . import generators
    from .api import bounded_degree_spanning_tree
    from .drawing import draw
    from .errors import AmbiguousInputWarning, InfeasibleError, NonMetricWarning, NoTreeFoundError
    from .model.budget import Progress
    from .model.edges import Edges
    from .model.protocols import Adapter, Metric, Tree
    from .points import Points
    from .result import Result
    from .streets import street_graph
else:

    def __getattr__(name):
        if name == "bounded_degree_spanning_tree":
            _import_module("networkx")  # first, because it imports the next module as well
            return _import_module(".backend.dispatch", __name__).dispatchable()
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = _import_module(f".{_HOMES[name]}", __name__)
        return module if name == _HOMES[name] else getattr(module, name)

    def __dir__():
        return [*__all__, "__version__"]
