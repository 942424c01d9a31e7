"""A case and its timetables as the flat arrays that kernels work on."""
