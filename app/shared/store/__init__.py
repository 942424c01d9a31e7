"""The database that the server and the workers share.

In any `store`, a function that takes the store is one transaction, and returns snapshots of rows.
"""
