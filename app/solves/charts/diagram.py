"""The diagram of a plan."""

from app.shared.charts.diagram import diagram
from app.shared.charts.scenes import plan_scene
from app.shared.charts.style import Json
from app.shared.charts.view import View
from app.shared.store.database import Store
from app.solves.solves import Solve
from app.solves.store import results


def plan_diagram(store: Store, solve: Solve, plan_id: str, view: View) -> Json:
    situation, plan = solve.situation, results.plan(store, solve.job.id, plan_id)
    is_delay = situation.felt.kind == "delay"
    unaided = results.plan(store, solve.job.id, "hold") if is_delay else None
    options = view.options(situation.case, situation.disruption)
    return diagram(plan_scene(situation, plan, unaided), options)
