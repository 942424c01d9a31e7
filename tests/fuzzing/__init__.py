"""A seeded fuzzer for our own readers. `python -m tests.fuzzing --help` says how to run it long."""
