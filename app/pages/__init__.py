"""The HTML pages. A route reads its request, calls `app.desk` and picks a template.

Addresses under `/parts/` are pieces that the pages fetch for themselves, and may change with them.
All others are kept for good.
"""
