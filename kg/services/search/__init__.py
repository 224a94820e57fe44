"""Search, filing order and the hierarchy, from an SQLite index kept in the snapshot."""
