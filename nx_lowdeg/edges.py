"""Where the pickles of format version 1 look for `Edges`."""

from .model.edges import Edges

__all__ = ["Edges"]
