"""Dewey numbers and the add table under T1 -093-099."""
