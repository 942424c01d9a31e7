"""Which unit works each service of a timed day, and the empty moves that put units back.

The scheduler only counts units. Names are given to the plans of a result, so they cost the search
nothing, and it does not know when a unit is due at a depot.

1. Each departure takes the unit that has turned for it, or the one that is booked for it. Failing
   that, it takes an idle unit, then the one that another train needs last, then a spare.
2. A unit that is due somewhere swaps back with as few others as it can.
3. A train that would have no unit gets the nearest that has no more work that day.
4. Stations that would end the day with too many send units to those with too few, over the least
   running time in all. A unit that is still not where it is due goes there empty.

A move runs without stops, a whole headway from each train, and stands for 20 minutes at most. It
leaves after `until` if that is soon enough and its station has room for it, and arrives before the
next day's first train. A later solve works the moves out afresh, but for those that have left or
are for a train of its window.
"""
