"""Subject indexing itself. These packages take records or a graph, and know no store."""
