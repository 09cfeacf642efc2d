"""One module a sheet, each with `write(book, findings)`."""
