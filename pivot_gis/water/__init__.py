"""Sprinkler patterns, applied depth and uniformity: arrays in, arrays out."""
