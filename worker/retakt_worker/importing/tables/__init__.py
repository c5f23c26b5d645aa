"""Reading a table from CSV or XLSX, whatever its rows are."""
