"""What has happened on each network: its events, the state that follows, and the log."""
