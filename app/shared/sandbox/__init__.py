"""Reading what users send in a process of its own, so that no input can stop the one that asks."""
