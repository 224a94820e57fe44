"""Everything that is read from a snapshot, for the command line and the web layer to present."""
