"""Takes a job from the store, solves or imports, and stores what comes back."""
