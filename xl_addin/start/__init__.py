"""The starter values, and the writing of a planning workbook. `tables.files` reads it, and its exports."""
