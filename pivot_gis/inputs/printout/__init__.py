"""Sprinkler charts as dealers print them: spreadsheets, pasted text and PDFs, with all that stands among the outlets."""
