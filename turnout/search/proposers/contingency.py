"""Variants of the railway's contingency plan, and the rule of thumb that it has replaced."""

from collections.abc import Iterator
from dataclasses import replace

from turnout.actions.standing import without
from turnout.arrays.day import BUS
from turnout.resources.terms import ANY, SPARE
from turnout.search.contingency.following import BASELINE_ID
from turnout.search.loop import Proposer
from turnout.search.proposers import patterns


class ContingencyVariants(Proposer):
    @property
    def applies(self) -> bool:
        return self.task.by_thumb.id.startswith(BASELINE_ID)

    def propose(self) -> Iterator[float]:
        """It says nothing of units, and its buses may pay with other turns or not at all."""
        own = self.task.by_thumb.draft
        buses = [step for step in own.steps if step.service == BUS]
        by_rail = replace(own, steps=tuple(step for step in own.steps if step.service != BUS))
        drafts = [
            replace(draft, terms=own.terms._replace(source=source, carries=carries))
            for draft in ([own, by_rail] if buses else [own])
            for source in (SPARE, ANY)
            for carries in (False, True)
        ]
        if by_thumb := patterns.rule_of_thumb(self.space):
            by_thumb = patterns.with_cuts_of(self.space, by_thumb, own)
            drafts += [by_thumb, by_thumb.plus(*without(buses, by_thumb.steps))]
        for draft in drafts:
            self.search.try_draft(draft)
            yield 1
