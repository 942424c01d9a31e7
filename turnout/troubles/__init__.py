"""What can go wrong, a file for each kind: how it is written, what it forbids, and its words."""
