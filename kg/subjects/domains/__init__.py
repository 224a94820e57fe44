"""Domain codes (zone 624), worked out by the rules of the Mémento."""
