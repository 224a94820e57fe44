"""Bytes read into records, statements and rows, and written back. Nothing here knows RAMEAU."""
