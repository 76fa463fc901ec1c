"""Loops over flat arrays, in Cython's pure-Python mode.

Kernels trust their arguments: contiguous int32 nodes in range and float64 weights. They release
the GIL, and those that can run long work in slices, so that the Python loop around them sees
Ctrl-C and the clock.

This package holds those that several features share. A kernel with one user lies beside that user,
under a name that starts with an underscore.
"""

from importlib import import_module

from .loading import prefer_edited_sources

prefer_edited_sources()


def is_compiled() -> bool:
    """Whether the kernels were compiled at install, or run interpreted."""
    return not str(import_module(".sets", __name__).__file__).endswith(".py")


def check_signals() -> None:
    """Let Ctrl-C through: the interpreter handles signals on entering any Python function."""
