"""Reading Debezium's change records."""
