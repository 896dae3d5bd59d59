"""Mapping a region: `pivot` maps one row, `region` runs them all, and `executors` says where."""
