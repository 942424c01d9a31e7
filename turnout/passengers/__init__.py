"""Binder's passenger assignment: in turn, each takes the cheapest journey that still has room.

Ties go to the published journey. Until `now`, everyone follows that journey, and then goes on from
where they are. Taxis take those who are left for the night from where their journey breaks down,
the smallest parties first. A taxi costs a passenger as much as giving up does by day.
"""
