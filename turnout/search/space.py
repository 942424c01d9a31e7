"""A situation as the search sees it: what can still be decided, and how a draft becomes a plan."""

from functools import cache, lru_cache

import numpy as np

from turnout.actions.locks import Locked
from turnout.actions.standing import Standing, subject, without
from turnout.actions.tidying import left_out
from turnout.arrays.day import BUS, Day
from turnout.arrays.railway import origins
from turnout.compiled import NONE, Array
from turnout.model.action import REPORTED
from turnout.model.clock import to_seconds
from turnout.resources.completion import complete
from turnout.resources.joins import mirrored
from turnout.resources.roster import Means
from turnout.resources.terminals import Terminals, replaced_calls
from turnout.resources.terms import TERMS
from turnout.resources.ways import Ways
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, END, START, StepRow, as_array, from_array
from turnout.scores.operator import LATE, tally
from turnout.search.crossings import Crossing, Options
from turnout.search.draft import Draft
from turnout.troubles.delay import Delay


class SearchSpace:
    def __init__(self, scheduler: Scheduler) -> None:
        situation, index = scheduler.situation, scheduler.index
        self.scheduler = scheduler
        self.index = index
        self.rules = scheduler.arrays.rules
        self.restrictions = situation.felt_restrictions
        self.max_delay = to_seconds(situation.case.settings.operations.max_delay_minutes)
        self.standing = Standing(scheduler)
        self.kept = self.standing.kept
        """The orders that every plan has."""
        train_of = index.railway.train_of
        facts = scheduler.steps([each for each in situation.standing if each.kind == REPORTED])
        unserved = [index.call(*each) for each in situation.unserved]
        in_part = {int(train_of[call]) for call in unserved}
        # Nor does a train leave the call where live data ends it.
        unserved += (s.call for s in facts if s.do == END and train_of[s.call] in in_part)
        self._no_start = set(unserved)
        pinned = {int(train_of[step.call]) for step in facts if step.do == END} - in_part
        # A train that live data ends short can still be turned before it gets there.
        cuts = (step for step in self.kept if step.do == START or step not in facts)
        settled = [step.call for step in cuts if step.do in (END, START)]
        self.locked = Locked(scheduler)
        self.own_steps = scheduler.steps(situation.own_plan or ())
        bypassed = [call for step in self.kept for call in replaced_calls(scheduler, step)]
        may_not_end = self.locked.is_banned[END]
        self.options = Options(scheduler, pinned, settled, unserved, bypassed, may_not_end)
        promised = self.standing.in_force + self.locked.steps
        self._as_ordered = {subject(step): step for step in promised if step.do == START}
        self._done = [o for o in self.standing.in_force if o.do == ADD or o in self.kept]
        self.ways = Ways(scheduler)
        self._terminals = Terminals(scheduler)
        crossings = self.options.crossings()
        self.stuck = {c.train for c in crossings if c.is_hit and not _is_open(c, situation.until)}
        """The trains that no order can keep out of a closure."""
        self.crossings = [c for c in crossings if _is_open(c, situation.until)]
        hit_by = (c for c in crossings if c.is_hit and not isinstance(c.trouble, Delay))
        self.reopening = max((c.end for c in hit_by if not c.is_failure), default=0)
        """The end of the last restriction or cut that a train meets."""
        self.all_hit = [crossing for crossing in crossings if crossing.is_hit]
        """With those for which no order can be given."""
        self.hit = [crossing for crossing in self.crossings if crossing.is_hit]
        departures = self.options.departures
        self.is_in_window: Array = (
            self.options.is_open & (situation.start <= departures) & (departures <= situation.until)
        )
        """By call: whether it is one to give orders for."""
        self.trains: list[int] = np.unique(train_of[self.is_in_window]).tolist()
        self.is_open_train: Array = np.zeros(len(index.train) + 1, np.bool_)
        """Whether it is one of `trains`. The last is for added services."""
        self.is_open_train[self.trains] = True
        crossing = {crossing.train for crossing in self.crossings}
        ordered = {int(train_of[step.call]) for step in promised if step.do != ADD}
        self._ways_back = self.ways.back(sorted({*self.trains} | crossing | ordered))
        calls = index.railway.published.calls
        self.station_of: list[int] = calls["station"].tolist()
        self.train_of: list[int] = train_of.tolist()
        self.origin_of = origins(index.railway)
        self.spares = [(s.code, 0) for s in index.case.network.stations if s.spare_units and s.turn]
        """Where one stands, and from when."""
        self.codes = list(index.station)
        published = tally(index.railway, index.railway.published, situation.until, LATE)
        self.units_left = published.units_left
        """Where the published day leaves its units."""
        self.alike, self.elsewhere = cache(self._alike), cache(self._elsewhere)
        self._terms_for_all = lru_cache(64)(
            lambda own: np.full(len(index.train) + 1, np.array(tuple(own), TERMS))
        )

    def steps(self, draft: Draft) -> Array:
        """The whole plan that a draft comes to."""
        terms = self._terms_for_all(draft.terms).copy()
        for train, own in draft.own_terms.items():
            terms[train] = own
        routes = self.scheduler.routes.table
        means = Means(terms, self.options.is_open, self._ways_back, routes)
        wishes = self.for_both_halves(draft.wishes())
        if not (self.standing.steps or self._as_ordered):
            return complete(self.scheduler.arrays, means, as_array(wishes))
        # A train keeps the unit that it has been promised, or has taken.
        wishes = [self._as_ordered.get(wish, wish) for wish in self._with_notice(wishes)]
        steps = complete(self.scheduler.arrays, means, as_array(wishes + self.kept))
        whole = from_array(steps)
        # A service that has been ordered stays as it was, whatever unit the roster has found it.
        others = {_whatever_unit(each): each for each in without(self._done, whole)}
        for step in without(whole, self._done) if others else ():
            whole[whole.index(step)] = others.pop(_whatever_unit(step), step)
        if barred := [o for o in whole if o.do == START and o.call in self._no_start]:
            whole = left_out(self.scheduler, whole, barred)  # The roster knows nothing of that.
        return as_array(whole + without(self.kept, whole))

    def ends_to_avoid_standing(self, day: Day) -> list[int]:
        """For each train that stands where it may not, the nearest call where it could end."""
        stands = self.scheduler.barred_stands
        calls = (stand.call for stand in stands.of(day)) if stands else ()
        return [end for call in calls for end in self.options.ends(self.train_of[call], call)[:1]]

    def for_both_halves(self, steps: list[StepRow]) -> list[StepRow]:
        """With each new step also for a train that is joined to its own, and can be given it."""
        if not self.rules.has_joins:
            return steps
        failed = (StepRow(END, call) for call in self.scheduler.arrays.failures["call"].tolist())
        old = {step[:2] for step in (*self.standing.steps, *failed)}
        new = [step for step in steps if step[:2] not in old]
        copies = mirrored(self.index.railway, new)[len(new) :]
        return steps + [c for c in copies if self.options.is_open[c.call] and c[:2] not in old]

    def detours(self, crossing: Crossing) -> list[StepRow]:
        """A train that is late itself gains nothing by one, nor one that a cut is about."""
        trouble, train = crossing.trouble, self.index.case.trains[crossing.train]
        if not isinstance(trouble, Delay):
            is_blocked = crossing.restriction != NONE and not crossing.is_failure
            steps = self.ways.detours(crossing.entry, crossing.exit, crossing.restriction)
            return list(filter(self._can_be_told, steps)) * is_blocked
        entry = max(crossing.first, crossing.entry - 1)  # the late train stands in the station
        return [] if trouble.train == train.id else self.ways.detours(entry, crossing.exit, NONE)

    def _elsewhere(self, crossing: Crossing) -> list[StepRow]:
        """The diversions to and from other terminals that it can still be given."""
        if crossing.restriction == NONE or crossing.is_failure:
            return []
        steps = self._terminals.avoiding(crossing.entry, crossing.exit, crossing.restriction)
        is_open = self.options.is_open
        return [s for s in steps if is_open[s.call : s.rejoin].all() and self._can_be_told(s)]

    def _can_be_told(self, diversion: StepRow) -> bool:
        """A train that has its order to start there does not wait for notice of another."""
        notice = self.scheduler.arrays.past.notice[diversion.call]
        leaves = max(notice, self.options.departures[diversion.call])
        return bool(leaves >= self.rules.first_new_departure)

    def call_at(self, calls: tuple[int, ...], station: int) -> int:
        return next((call for call in calls if self.station_of[call] == station), NONE)

    def _with_notice(self, wishes: list[StepRow]) -> list[StepRow]:
        """A further bus takes its lead time, even beside one that has been ordered."""
        first = self.rules.first_bus
        early = [wish for wish in wishes if wish.service == BUS and wish.time < first]
        further = without(early, self.standing.pending)
        return without(wishes, further) + [wish._replace(time=first) for wish in further]

    def _alike(self, crossing: Crossing) -> list[Crossing]:
        """The crossings of its line from its side: itself first, then the nearest in time."""
        own = (c for c in self.crossings if (c.line, c.track) == (crossing.line, crossing.track))
        own = (c for c in own if (c.restriction == NONE) == (crossing.restriction == NONE))
        return sorted(own, key=lambda c: (c is not crossing, abs(c.time - crossing.time)))


def _whatever_unit(step: StepRow) -> StepRow:
    return subject(step)._replace(unit=NONE)


def _is_open(crossing: Crossing, until: int) -> bool:
    return bool(crossing.ends) and crossing.time <= until
