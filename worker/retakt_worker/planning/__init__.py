"""The order book, calendar, debounce and revisions, with no I/O. Every command shares it."""
