"""Coordinates, with their coordinate reference system (CRS)."""
