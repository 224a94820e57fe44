"""The build, which derives a snapshot's graph, codes and index from its records."""
