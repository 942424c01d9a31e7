"""What the HTML pages share.

Addresses under `/parts/` are pieces that the pages fetch for themselves, and may change with them.
"""
