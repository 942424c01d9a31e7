"""The guesses that the published day bears out, so that nobody need check them."""

from turnout.actions.guesses import Guess
from turnout.formats.track.geometry import hop
from turnout.formats.track.meetings import meetings
from turnout.model.case import Case, once_per_case


def is_borne_out(case: Case, guess: Guess) -> bool:
    """A turn where published trains both end and start, or two or more tracks where they meet."""
    if guess.field == "tracks":
        return frozenset(guess.subject) in _shown_double(case)
    return guess.field == "turn" and guess.subject[0] in _shown_turns(case)


@once_per_case
def _shown_turns(case: Case) -> set[str]:
    starts, ends = ({train.calls[end].station for train in case.trains} for end in (0, -1))
    return {code for code in starts & ends if case.network.station[code].turn}


@once_per_case
def _shown_double(case: Case) -> set[frozenset[str]]:
    met = meetings(case.trains)
    return {s.ends for s in case.network.sections if s.tracks > 1 and met[hop(s.a, s.b)]}
