"""Writes the loaded data out again, and compares two releases of it."""
