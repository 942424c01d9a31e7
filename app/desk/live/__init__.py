"""The running railway: live data, the working plan, and rehearsals."""
