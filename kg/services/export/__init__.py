"""What was loaded, written out again, and compared between releases."""
