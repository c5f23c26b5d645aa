"""Redis: each plant's order book, inbox and outbox, and the scripts that change them."""
