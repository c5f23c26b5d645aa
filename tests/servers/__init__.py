"""Real servers for the tests and benchmarks, on loopback. See docs/testing.md."""
