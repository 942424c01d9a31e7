"""What a search gains by starting from a playbook's entry, at equal numbers of plans tried.

python -m benchmarks.playbook [vaud] [bart]

Each entry is for an hour from the start of the busiest. Each live closure is at another time, or of
another length. Nothing here depends on the clock, so the figures are the same on any machine.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from statistics import mean

from app.networks.clock import busiest_hour
from benchmarks.blockages.instances import FEEDS, instance
from benchmarks.measurements import table
from turnout.model.budget import Budget
from turnout.model.case import Case
from turnout.model.network import Section
from turnout.model.situation import Situation
from turnout.precedents import precedent_of
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer
from turnout.search.searches import Searches
from turnout.solve import solve
from turnout.troubles.closure import Closure
from turnout.troubles.disruption import Disruption

_LIVE = {
    "The same": (0, 60),
    "25 min later": (25, 60),
    "10 min earlier, 40 min long": (-10, 40),
    "35 min earlier, 100 min long": (-35, 100),
}
"""Minutes after the entry's start, and minutes long."""
_OTHER_PEAK = {"9 hours earlier, 75 min long": (-540, 75)}
"""BART is busiest at 17:00. Vaud has only a morning."""
_MOMENTS = 10, 30, 100, 300, 1000
_SEED = 2
"""Not the entries' own."""
_NOTICEABLE = 0.01


def closed(case: Case, section: Section, start: int, minutes: int) -> Situation:
    closure = Closure((section.a, section.b), start, start + 60 * minutes)
    return Situation(case, Disruption((closure,), now=start))


def sums(situation: Situation, budget: Budget) -> Iterator[float]:
    """At each moment, the least weighted sum so far, by which Balanced is chosen."""
    searches = Searches(Scorer(situation, journeys_of(situation.case)), budget)
    task, (search,) = searches.task, searches.each
    for moment in _MOMENTS if searches.has_work else ():
        while search.evaluations < moment and not search.is_exhausted:
            search.step()
        choices = search.findings.choices.items or search.findings.nearest()
        yield min(task.scale.balanced(candidate.merits) for candidate in choices)


def compare(case: Case, sections: list[Section], live: dict, evaluations: int) -> None:
    """Each entry has so many `evaluations`, and a live search at most a fifth of that."""
    moments = [moment for moment in _MOMENTS if 5 * moment <= evaluations]
    start, gains = busiest_hour(case), defaultdict(list)
    for section in sections:
        entry = closed(case, section, start, 60)
        precedent = precedent_of(entry, solve(entry, Budget(evaluations=evaluations)))
        for name, (later, minutes) in live.items():
            situation = closed(case, section, start + 60 * later, minutes)
            cold = sums(situation, Budget(seed=_SEED))
            warm = sums(situation, Budget(seed=_SEED, precedents=(precedent,)))
            for moment, without, with_it in zip(moments, cold, warm, strict=False):
                for row in (name, "All but the same") if later else (name,):
                    gains[row, moment].append((without - with_it) / abs(without))
    print(f"{case.settings.name}: {len(sections)} sections. Mean gain (runs better/worse by 1%).\n")
    table(
        ("Live closure", *(f"{moment:,} plans" for moment in moments)),
        ((row, *(_cell(gains[row, m]) for m in moments)) for row in (*live, "All but the same")),
    )


def _cell(gains: list[float]) -> str:
    better, worse = (sum(sign * gain > _NOTICEABLE for gain in gains) for sign in (1, -1))
    return f"{mean(gains):+.1%} ({better}/{worse})"


def main() -> None:
    wanted = sys.argv[1:] or ["vaud", "bart"]
    if "vaud" in wanted:
        case = instance("mon-vev").case
        compare(case, list(case.network.sections), _LIVE, evaluations=5000)
    if "bart" in wanted and FEEDS.is_dir():
        case = instance("transbay").case
        compare(case, list(case.network.sections[::8]), _LIVE | _OTHER_PEAK, evaluations=1500)


if __name__ == "__main__":
    main()
