"""The search index, as the build writes it. `kg.services.search` reads it."""
