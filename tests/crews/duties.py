"""Duties for a test, each written in a line."""

from dataclasses import replace

from turnout.formats.duties.made_up import made_up_duties
from turnout.formats.duties.table import read_duty_file
from turnout.formats.files import File

HEADER = "duty,role,train,from,to,start,end,job"


def with_duties(case, *rows):
    """Rows of `duties.csv`, which may leave out their last cells. With none, made-up duties."""
    if not rows:
        return replace(case, duties=made_up_duties(case))
    lines = (row + "," * (7 - row.count(",")) for row in rows)
    table = File("duties.csv", "\n".join([HEADER, *lines]).encode())
    return replace(case, duties=read_duty_file(table, case))


def legs(plan, duty):
    """Such as ["drive up A-C", "taxi C-A"], with a service as its train."""
    train = {service.id: service.train for service in plan.services}
    [own] = (each for each in plan.duties if each.duty == duty)
    return [
        " ".join(
            filter(None, (e.role, train.get(e.service, e.service), f"{e.origin}-{e.destination}"))
        )
        for e in own.legs
    ]
