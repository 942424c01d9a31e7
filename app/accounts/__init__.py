"""Who is asking, and what they may do.

A function that changes an account takes `by`, the name that the audit log gives for it.
"""
