"""Making a plan the working timetable, and passing it on to staff, stations and programs."""
