"""The worker's scale figures, on real Kafka and Redis: `python -m tests.benchmarks.worker`."""
