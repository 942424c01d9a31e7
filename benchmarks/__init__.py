"""Run each as a module from the project's root. docs/benchmarks.md has the figures."""
