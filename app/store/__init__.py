"""What the server and the workers share: one database, and the functions that read and write it.

Each function is one transaction. The rows that it returns are snapshots.
"""
