"""Subject headings: their parts, and what their words are."""
