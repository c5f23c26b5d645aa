"""What `retakt send` publishes for a file of events or of orders."""
