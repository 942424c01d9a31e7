"""Running a line with fewer trains (Mesa, Ortega, Pozo and Puerto 2014).

A dynamic program first finds the best trains in each direction. Integer programs then move whole
trains, then vary the dwell near the best plan, and last vary it over all plans, which proves the
bound. If the checker refuses a plan, the likeliest cause is forbidden, and the bound rises no
further. Each linear program and node counts as one evaluation.

A train does not move past the published time of the next with the same stops. Unlike in the slides,
dwell is limited: the measure ignores those on board, and would hold a full train for one more
passenger. If no choice of trains leaves units where they are needed, as few as possible move empty,
in the paths of cancelled trains. A locked hold, turn or bus is added afterwards.
"""
