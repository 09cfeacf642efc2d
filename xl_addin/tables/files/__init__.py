"""From files to tables: which sheet holds what, for `start`, a planning workbook and a plain table."""
