"""The command line. It reads the options, calls the lower layers and prints their results."""
