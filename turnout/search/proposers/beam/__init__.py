"""Recovery from delays with no closure (Altazin et al. 2020).

Orders go to the trains that the delays touch and to their neighbours, but not to another
operator's. No plan turns a train at a platform that another then waits for, or leaves a station
short of a unit.
"""
