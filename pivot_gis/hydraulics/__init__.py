"""Friction, outlet laws and the lateral solver: arrays in, arrays out."""
