"""The arguments that give each node a limit."""

from .nodes import read_limits

__all__ = ["read_limits"]
