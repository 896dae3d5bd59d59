"""The printed sheet and phone files for a field crew."""
