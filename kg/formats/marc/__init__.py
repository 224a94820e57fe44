"""MARC records in ISO 2709 and XML: read, and written back with only some fields changed."""
