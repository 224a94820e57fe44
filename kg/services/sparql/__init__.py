"""Queries that users write: checked, limited, and answered in the standard formats."""
