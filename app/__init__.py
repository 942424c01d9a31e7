"""The service: a folder for each feature, `shared` beneath them all, and `web` and `cli` on top."""
