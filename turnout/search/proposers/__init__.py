"""The ways in which plans are thought of. Each says when it applies."""
