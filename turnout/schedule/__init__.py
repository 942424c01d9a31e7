"""The one scheduler: a situation and orders in, the earliest timetable that keeps the rules out."""
