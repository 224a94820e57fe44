"""What is read from a snapshot. Nothing here knows of HTTP or of the terminal."""
