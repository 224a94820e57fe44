"""MARC authority records: what they say, which concept each is, and their SKOS."""
