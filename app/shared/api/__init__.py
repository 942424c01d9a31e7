"""What the routes of the REST API share.

Outside programs rely on every address and field of the API: add to them, but change none.
"""
