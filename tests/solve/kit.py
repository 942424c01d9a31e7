from random import Random

import numpy as np

from turnout.briefing.actions import actions
from turnout.briefing.reading import Reading
from turnout.engines.blockage import seeds
from turnout.engines.blockage.moves import MOVES
from turnout.engines.blockage.moves.move import Start
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.trials import Trials
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.scores.scorer import Scorer


def random_plans(situation, seed, how_many, moves_between=6):
    """Plans along a blind walk over the search's moves, each with what the search makes of it."""
    journeys, dice = journeys_of(situation.case), Random(seed)
    scheduler = Scheduler(situation, journeys.index)
    scene = Scene(scheduler)
    trials = Trials(scene, Scorer(situation, journeys), np.zeros(len(situation.case.trains)))
    draft = seeds.rule_of_thumb(scene) or seeds.no_decision(scene)
    trial = trials.run("", draft, scene.orders(draft), hurry=False)
    for _ in range(how_many if trial else 0):
        day, counted, _ = trials.outcome(trial)
        ordered = actions(Reading(scheduler, day), trials.decisions(trial.orders, counted))
        yield scheduler.plan(day, ordered), trial.merits
        for move in dice.choices(MOVES, k=moves_between):
            if draft := move(Start(trials, trial, trial.draft, dice)):
                trial = trials.run("", draft, scene.orders(draft)) or trial
