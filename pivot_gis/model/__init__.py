"""Frozen dataclasses in SI that describe a machine and its results."""
