"""The `pivot-gis` command: options in, a job called, a few lines out."""
