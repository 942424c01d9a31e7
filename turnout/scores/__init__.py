"""The five scores, each against the published day."""
