"""RDF files in any syntax, read into N-Quads and grouped by subject."""
