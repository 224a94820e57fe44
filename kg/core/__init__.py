"""What every layer uses: errors, text, translation, identifiers, and the graph's types."""
