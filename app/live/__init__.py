"""The running railway: its clock, live data, alerts and rehearsals."""
