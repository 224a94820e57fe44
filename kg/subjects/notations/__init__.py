"""UDC and Dewey notations as concepts in the graph."""
