"""Who is asking, and what they may do. The pages, the API and the command line all come here.

A function that changes an account takes `by`, the name that the audit log gives for it.
"""
