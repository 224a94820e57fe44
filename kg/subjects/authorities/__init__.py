"""MARC authority records: what they say, which concept each describes, and how in SKOS."""
