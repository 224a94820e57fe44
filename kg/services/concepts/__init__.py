"""Gathers what is known of one concept, for its page and for the API."""
