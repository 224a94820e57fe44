"""What is shown of one concept, to people and to programs."""
