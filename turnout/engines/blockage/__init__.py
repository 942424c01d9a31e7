"""The engine for closed sections and stations."""
