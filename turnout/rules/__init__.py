"""The checker: one file for each rule, in plain Python that shares no code with the scheduler."""
