"""The ways in which the search changes a draft. A move returns None if it has nothing to change."""

from turnout.search.proposers.moves import (
    buses,
    cuts,
    demand,
    grafts,
    holds,
    reliefs,
    services,
    stops,
    tidying,
    timetable,
)
from turnout.search.proposers.moves.move import Move

FIRST_WEIGHTS: dict[Move, float] = {
    cuts.turn_at_station: 0.3,
    cuts.hold_from: 0.2,
    cuts.turn_pair: 0.1,
    cuts.turn_one: 0.1,
    cuts.move_start: 0.05,
    cuts.turn_late_train: 0.05,
    cuts.turn_any_train: 0.05,
    cuts.cancel: 0.05,
    cuts.cancel_line: 0.03,
    services.divert: 0.1,
    services.add_train: 0.05,
    services.move_unit: 0.03,
    services.retime: 0.1,
    services.reshape: 0.05,
    reliefs.relieve: 0.15,
    reliefs.bring_unit: 0.08,
    demand.serve_by_train: 0.05,
    demand.wait_for_loser: 0.03,
    demand.thin_out: 0.08,
    grafts.graft_trains: 0.1,
    grafts.graft_added: 0.1,
    buses.add_shuttle: 0.15,
    buses.get_home: 0.05,
    holds.reorder: 0.1,
    holds.keep_connection: 0.03,
    holds.even_out: 0.02,
    stops.skip_stop: 0.03,
    stops.add_stop: 0.02,
    timetable.exchange_trains: 0.1,
    timetable.shift_train: 0.02,
    tidying.change_terms: 0.15,
    tidying.change_own_terms: 0.08,
    tidying.undo: 0.05,
    tidying.undo_decision: 0.15,
}
"""Until a search has learnt better, moves that change a whole pattern are the likeliest."""

FRONT_WEIGHTS = FIRST_WEIGHTS | {grafts.mix: 1, demand.thin_out: 0.3, cuts.cancel: 0.2}
"""Along the front, much is gained by running less, and by adding up what other plans have found."""
