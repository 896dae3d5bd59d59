"""Mapping every pivot of a region: `machines` makes each row a machine, `pivot` maps one, `region` runs them all."""
