"""The one scheduler: a situation and orders in, the earliest timetable that keeps the rules out.

Trains get the earliest times that keep the rules, first come, first served. Late trains use the
running margin, but none arrives early. They wait at platforms where possible, and a queue leaves
one platform of a larger station to the other direction. If trains lock one another out, one is held
back and the day is timed again. A guessed limit of platforms is broken only as a last resort.
"""
