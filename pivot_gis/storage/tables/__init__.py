"""The one table reader: `reader` finds the wanted `columns` among a file's `rows`, and `cells` reads them.

`other_columns` sees to the rest of the table.
"""
