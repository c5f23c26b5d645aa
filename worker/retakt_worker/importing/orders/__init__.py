"""Reading an ERP's export: bytes to sheets, a header to columns, and cells to orders."""
