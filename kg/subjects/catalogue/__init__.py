"""MARC records as the graph describes them, with their subject fields."""
