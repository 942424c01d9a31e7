"""The running railway: live data in, and a plan out to passengers."""
