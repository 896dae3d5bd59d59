"""Questions asked of a machine on its ground. Numbers come out, with notes of what was assumed or is doubtful."""
