"""One mapped pivot."""
