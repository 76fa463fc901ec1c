"""Limit 2 and limits near it, where the tree is a path or nearly one."""
