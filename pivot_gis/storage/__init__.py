"""Bytes in and out, knowing nothing of irrigation: what a file is, text, tables, TOML, rasters, vectors, safe writing."""
