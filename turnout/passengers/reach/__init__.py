"""Seating a day by seating again only the passengers that its changes can reach."""
