"""The problem and its parts, on integer nodes: what every other package speaks in."""
