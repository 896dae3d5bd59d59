"""Figures, printed sheets and their wording."""
