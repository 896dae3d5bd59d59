"""The printed sheet for a field crew."""
