"""Looking only around what differs finds what looking everywhere does."""

from collections import Counter
from dataclasses import replace
from random import Random

from tests.builders import shifted
from tests.random_cases import random_situation, random_trouble, with_joins
from tests.search.soundness import random_plans
from turnout.model.plan import Plan
from turnout.rules.checker import Checker
from turnout.rules.day import Day
from turnout.rules.focus import ALL_DAY


def spoilt(dice, situation, plan):
    """With some services moved, cut short or dropped, and some published trains run late."""
    services, changed = [], {*plan.cancelled, *(service.train for service in plan.services)}
    others = [train for train in situation.case.trains if train.id not in changed]
    late = [shifted(train, dice.randrange(600)) for train in dice.sample(others, dice.randrange(3))]
    for service in (*plan.services, *late):
        calls, by = service.calls, dice.choice([0, 0, 0, 0, -90, 45, 400])
        calls = calls[: dice.randint(2, len(calls))] if dice.random() < 0.1 else calls
        moved = (
            call.model_copy(update={key: at + by for key in EVENTS if (at := getattr(call, key))})
            for call in calls
        )
        services += [service.model_copy(update={"calls": tuple(moved)})] * (dice.random() > 0.1)
    return Plan(services=tuple(services), cancelled=plan.cancelled)


EVENTS = "arrival", "departure"


def test_on_sound_plans_spoilt_ones_and_none():
    rules, looked_at, in_all = Counter(), 0, 0
    for seed in range(150):
        nature, dice = (None, "no_stop", "speed_limit", "failure")[seed % 4], Random(seed)
        troubled = random_trouble(seed, nature, passengers=5) if nature else random_situation(seed)
        if seed % 8 == 0:
            troubled = replace(troubled, case=with_joins(troubled.case, seed))
        checker = Checker(troubled)
        everywhere = dict.fromkeys(troubled.case.network.station, ALL_DAY)
        sound = [Plan(), *(plan for plan, _ in random_plans(troubled, seed, 2))]
        for plan in sound + [spoilt(dice, troubled, each) for each in sound * 2]:
            verdict = checker.check(plan)
            assert verdict == checker.check(plan, everywhere), seed
            rules.update(finding.rule for finding in verdict.violations + verdict.warnings)
            looked_at += len(Day(troubled, plan).visits)
            in_all += len(Day(troubled, plan, everywhere).visits)
    of_the_track = "headway", "platforms", "single_line", "closure", "no_stop", "speed_limit"
    assert min(rules[rule] for rule in (*of_the_track, "failure", "joined")) > 10
    assert looked_at < 0.7 * in_all


def test_under_partial_trouble():
    rules = Counter()
    for seed in range(45):
        nature, dice = ("stages", "platforms_out", "failure_at_origin")[seed % 3], Random(seed)
        troubled = random_trouble(seed, nature, passengers=5)
        checker = Checker(troubled)
        everywhere = dict.fromkeys(troubled.case.network.station, ALL_DAY)
        for plan in Plan(), *(spoilt(dice, troubled, Plan()) for _ in range(3)):
            verdict = checker.check(plan)
            assert verdict == checker.check(plan, everywhere), seed
            rules.update(finding.rule for finding in verdict.violations)
    assert min(rules["platforms_out"], rules["closure"], rules["units"]) > 3
