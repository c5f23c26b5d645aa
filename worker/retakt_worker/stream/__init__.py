"""Kafka: the faust consumer, the producer, topics and dead letters."""
