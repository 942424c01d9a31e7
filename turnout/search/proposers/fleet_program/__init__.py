"""Running a line with fewer trains (Mesa, Ortega, Pozo and Puerto 2014)."""
