"""Building and improving trees on a core."""
