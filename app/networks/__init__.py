"""Networks and the versions of their timetables."""
