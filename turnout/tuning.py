"""The numbers that steer a solve and are no setting of a case, each with its reason.

`python -m benchmarks.blockages.ablation` shows what the parts of the search are worth. A constant
that a kernel reads stays in that kernel's file, as the compiled code is cached by those files.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Pacing:
    """How a solve spends its time. Its size is that of the day: calls, plus passengers over 25."""

    size_per_second: float = 500
    seconds: tuple[float, float] = 10, 60
    """Patterns for trouble on the track take many small changes to settle. A minute is all that
    a dispatcher will wait."""
    light_size_per_second: float = 11_000
    light_seconds: tuple[float, float] = 1.2, 10
    """Where there is no pattern to find, a few orders do."""
    slice_seconds: float = 0.1
    """Threads pause so often, to report and to hear of a request to stop."""
    first_result_seconds: float = 0.3
    """Of searching. Sooner, the early result would be little more than the rule of thumb."""
    most_for_finishing: float = 0.4
    """The share of the time that may be kept back for more than the recommendations need."""
    grace: float = 1.02
    """Times the seconds that were given. The promise is 1.1, and any estimate may be low."""
    least_promise: float = 1
    """Nobody gains by a result that lacks its cross-check to come within less than a second."""
    loading_seconds: float = 1
    """A prepared case is ready in less. What an unprepared one takes beyond it is not counted."""
    per_plan: float = 0.0004
    per_call: float = 2.2e-6
    per_passenger: float = 2e-8
    """The seconds that trying a plan is taken to cost, by the calls in the window and the
    passengers searched with. They turn seconds into an amount of work that no clock decides."""
    known_plan: float = 0.05
    """What it costs, in plans, to come upon one that has been tried."""
    of_its_share: float = 0.8
    done_by: float = 0.9
    """The search for advice plans for so much of its share, and to be done by this part of the
    time for searching."""
    overtime: float = 1.5
    """If it is not, a solve with no budget may take so many times as long, up to the minute."""
    giving_way: float = 6
    """While that search is behind, the front gets so many times fewer turns. So a slower machine
    still gives the same advice."""
    recommended: int = 3
    plans_to_prune: int = 120
    plans_for_other_ends: int = 600
    checks_to_cross_check: int = 6
    """What finishing takes, as measured on Vaud and BART."""
    most_plans: int = 197
    """With three recommendations that are off the front, a result holds 200."""
    size_of_all_plans: float = 200_000
    usual_plans: int = 16
    """A larger case gets fewer plans, but so many still show the shape of a front."""
    fewest_plans: int = 3
    quick_seconds: float = 0.05
    """However late it is, the fewest are checked; and the usual number, if each is so quick."""
    slow_seconds: float = 0.15
    """If one plan takes longer in full, an early result has only the first recommendation, and
    that is not pruned."""
    huge_size: float = 75_000
    plans_if_huge: int = 4
    """Beyond that size, one plan can take a second to score and check."""
    stale_steps: int = 5000
    steps_per_plan: int = 40
    """A search is exhausted once it is so many steps behind one new plan for each so many. A usual
    search takes two."""
    most_remembered: int = 300_000
    """Plans that have been tried, about 100 MB."""
    calls_at_hand: int = 500_000
    """Moves look at their plan's day and loads. Those of up to 256 plans are kept, some 50 MB."""
    setbacks: int = 12
    """A plan that needs more untangling than this is not worth the search's time."""


@dataclass(frozen=True)
class Annealing:
    """Single moves, towards several aims in turn. A gain is in units of Balanced's sum."""

    for_advice: float = 0.6
    """Of the steps. The recommendations matter most, and the front gets the rest."""
    for_the_whole_front: float = 3
    """In place of that rest, if the whole front is asked for."""
    balanced: float = 0.8
    soonest: float = 0.09
    kindest: float = 0.11
    """Shares of the steps for advice."""
    put_first: float = 0.85
    balanced_if_second: float = 0.15
    """In place of those, if the user puts a score first."""
    scouts: int = 4
    work_per_scout: float = 700
    scouting: float = 0.55
    """Up to so many walks start afresh, one for each so many plans in all, and have this share of
    the work. On Vaud, one walk alone settled on a poor kind of plan about one time in five."""
    against_the_rule: float = 0.15
    """Of the steps for the front. The others walk along it."""
    stream: int = 1
    """Of the random numbers for advice. Any would do; the ablation tries several."""
    grafts_from_the_front: float = 0.4
    """The others come from the best plans for an aim."""
    steps_per_round: int = 100
    steps_along_the_front: int = 10
    """Many short rounds from different good plans did better than one long cooling."""
    moves_per_step: tuple[float, ...] = 0.65, 0.25, 0.1
    """The chances of one, two and so on. Some changes pay only together."""
    heats: tuple[float, float] = 0.001, 0.02
    """At the start of a round, a plan so much worse is taken about once in three times. The
    higher is what one order weighs."""
    elite: int = 20
    favour: float = 2.5
    """Rounds start from so many plans that differ in kind. The higher the favour, the more often
    it is the very best of them."""

    memory: float = 0.98
    """A move's weight follows its last fifty uses or so. At 1, nothing is learnt."""
    least_weight: float = 0.02
    """So that a move which has never paid is still tried."""
    large_gain: float = 0.012
    for_a_find: float = 0.3
    """A gain of about half an order earns a move all of its reward, and a new point of the front
    this share."""
    for_missing: float = 0.3
    """Any plan that keeps the limits should beat one that only just misses them."""
    for_more_deviation: float = 0.03
    per_order_too_many: float = 0.03
    """Steps rather than walls, so that a walk can cross them and come back."""
    beyond_the_choosable: float = 0.1
    """The share of the walks along the front that go anywhere on it."""
    sweeping: float = 4
    most_stretches: int = 30
    """With no more stretches to cancel, every neighbour of the front is tried, for so many steps
    to each of the moves'. That finds the whole front of the cases that can be enumerated."""


@dataclass(frozen=True)
class ThinningTuning:
    """The descents towards a day on which nothing runs, for the whole front."""

    share: float = 0.6
    """Of the time, to each share of the single moves."""
    options: int = 6
    trains_per_cut: int = 80
    """Each step takes the best of so many options. An option has one further cut for each so many
    trains, so that a descent takes about as many steps on any network."""
    per_cut: float = 50
    """Passengers who are counted in, so that one long cut is tried before several short ones."""


@dataclass(frozen=True)
class Weighing:
    """How plans are compared and chosen, beside the settings of `recommendation`."""

    least_passenger_minutes: float = 600
    least_recovery_minutes: float = 30
    """Against a baseline that does next to no harm, trifles would look large."""
    least_at_stake: float = 0.2
    """When planning again, the scale shrinks to what is still at stake, but no further."""
    most_per_decision: float = 0.1
    """Or no order would ever pay for a small trouble on a small railway."""
    trifle: float = 0.02
    """Minutes for each of the day's passengers. No control room acts for less."""
    most_given_up: float = 0.25
    worse_for_passengers: float = 0.3
    """A second plan is no real choice if its sum, or what passengers lose, is further off."""
    worse_than_unaided: float = 0.1
    """The most that Balanced may cost passengers beyond a baseline, and only for a named gain."""
    worth_acting: float = 3
    share_worth_acting: float = 0.1
    """Times what one order must save. To act at all, a plan saves that, or this share."""
    per_fault: float = 0.5
    """For leaving people for the night, or trains leaving early. No order is as dear."""
    for_no_bus: float = 0.3
    orders_for_no_bus: float = 2
    """For a long closure with none: a share, and more than a shuttle's order weighs."""
    orders_at_a_glance: int = 4
    """A turn on each side, buses and taxis. Each further order counts twice."""
    per_taxi: float = 0.3
    """In orders' worth. So a handful of people get taxis, and a crowd gets a bus."""
    sooner_minutes: float = 10
    sooner_share: float = 0.2
    """Back to normal is clearly sooner by so many minutes, or by half as many and this share."""
    far_sooner: float = 2 / 3
    """Of the time until back to normal. Only that justifies acting where no order is needed."""
    as_fast_minutes: float = 2
    better_for_passengers: float = 0.05
    clearly_more_balanced: float = 0.03
    """Smaller differences are within what the model can tell. So a plan that the seed has led to
    is recommended only if its sum is less by more."""
    near_tie: float = 0.01
    """Half an order. Of plans whose sums are so near, the one with fewer orders is Balanced."""
    least_unit: float = 1000
    """Of cost and deviation, as an extra train counts so much."""
    choosable_minutes: float = 1.1
    choosable_deviation: float = 3
    """Times the rule of thumb's. No dispatcher would choose a plan beyond these."""
    for_harshness: float = 10
    """The cheapest plan of all is to run nothing, which is not what putting cost first means."""
    minutes_too_late: float = 300
    """So many miss the limit on delays as badly as a whole unit misses a bound."""
    as_far_off: float = 1.5
    """Where no plan keeps the limits, those that miss them by this much more compete too."""
    kept_against_the_rule: int = 3
    """Plans that deviate no more than the rule of thumb. A sample may be wrong about the best."""
    safe_share: float = 0.98
    """Of a bound on passenger minutes, where the search has only an estimate of them."""
    shortlists: int = 5
    """How often a recommendation is chosen anew, if it fails on the whole network."""


@dataclass(frozen=True)
class ReluctanceTuning:
    """What a step weighs beside the order that it is part of, in orders' worth."""

    end_where_it_passes: tuple[float, float] = 0.3, 1.5
    non_stop: tuple[int, int] = 10 * 60, 20 * 60
    """From a train that skips a few stops, to an express that is emptied at a village halt."""
    further_place: float = 1
    """For each station where trains end, beyond one on each side of the trouble."""
    left_on_the_line: float = 10
    """For the unit of a train that could have gone on, if it is given no work."""
    sent_back: float = 1.5
    """If its only work is to go back."""
    borrowed_unit: float = 0.5
    start_further_on: float = 0.5
    """For a train that starts again: with no turned unit, or further on than it could."""
    wait_for_the_line: int = 20 * 60
    per_further_wait: float = 1
    """A train that stands longer, or for an end that is only assumed, counts on its luck."""
    uneven: float = 1.5
    long_gap: float = 2
    """Where trains are thinned: for each even gap by which one is longer than `uneven` of them."""
    per_stop_given_up: float = 0.3
    for_stops_given_up: float = 2
    """For each, and at most, where a train turns before it has to."""
    touching_up: float = 1.5
    """For a single hold or change of stop, while staff are busy with trouble on the track."""
    short_hold: int = 5 * 60
    """Each further such time weighs an order, unless the train waits for the line."""
    hold_for_a_bus: int = 25 * 60
    """A train that starts again beyond a closure may wait so long for its passengers."""
    hold_with_no_platform: float = 1
    on_another_line: float = 1
    """For an order to a train of a line that does not meet the trouble."""
    bus_beside_trains: float = 0.35
    """For each section that a bus drives along while trains run on it."""
    missed_connection: float = 0.5
    """For each train that leaves before its bus comes, with no other soon after."""
    late_enough_to_skip: int = 4 * 60
    waits_for_the_next: tuple[int, int] = 20 * 60, 40 * 60
    """After a skipped stop: from a wait that people accept, to one that they do not."""
    end_by_choice: float = 0.5
    """Of what that wait weighs, where a train is ended though it could go on."""
    people_put_out: int = 150
    """So many on board of such a train weigh an order more."""
    never: float = 10
    """Only to save many from a night at a station, or to keep a rule."""


RELUCTANCE = ReluctanceTuning()


@dataclass(frozen=True)
class Shrinking:
    """How a large case is cut down for the search. What is offered is then scored in full."""

    labels_at_once: int = 2_000_000
    """Calls times destinations. Up to this, it is quicker to seat everyone than to choose."""
    all_day_up_to: int = 20_000
    most_passengers: int = 15_000
    """Seating so many takes about as long as timing a day."""
    passengers_hit: int = 1500
    """With so many left of those who meet the trouble, a sample is within about 1%."""
    margin: int = 1800
    after_the_end: int = 3600
    """Knock-on delays for those who leave later than this count in recovery time only."""
    fewest_calls: int = 1500
    most_of_the_calls: float = 0.6
    """A smaller day, or a larger share of it, is not worth a case of its own."""
    of_the_change: float = 0.85
    """The lines that are kept have this share of the change in loads under the baselines."""


@dataclass(frozen=True)
class Preparing:
    """What is kept of the work that depends on a case alone."""

    cases_in_memory: int = 2
    """A network, and the edit of it that is being tried."""
    labels: int = 5_000_000
    passengers: int = 100_000
    """With more calls times stations, or more passengers, seating the day takes half a second."""
    bytes_of_tables: int = 1_000_000
    """With more, reading a case takes a fifth of a second."""
    most_bytes: int = 250_000_000
    """On disk, for cases and for journeys. Those of 400,000 passengers take about 25 MB."""


@dataclass(frozen=True)
class Beam:
    """The beam over the decisions about late trains."""

    share: float = 2
    """Of the time, to each share of the single moves."""
    screened_per_plan: float = 15
    """So many scenarios take as long as one plan does in full."""
    calls_per_step: int = 300_000
    """About a fiftieth of a second's work."""
    first_step: int = 16
    """Scenarios. Steps double from there, so that a small budget leaves some for single moves."""
    singles_per_step: int = 4
    """Decisions that are scored in full by themselves, whatever the flows make of them."""
    usual_decisions: int = 3
    most_decisions: int = 8
    """By default one for each late train, within these. Altazin et al. seldom needed more."""
    first_width: int = 2
    widening: float = 1.4
    singles_per_width: int = 50
    options_per_width: int = 4
    usable_per_other: int = 6
    weights_of_time: tuple[float, ...] = 0.5, 5
    """These found the whole front of `benchmarks.delays.fronts` with the fewest scenarios."""
    most_kept: int = 2_000_000
    """After so many scenarios, about 150 MB, it ends."""


@dataclass(frozen=True)
class OtherTerminals:
    """Which stations the search tries in place of a terminal that trains cannot reach."""

    most_km: float = 5
    most_seconds: int = 30 * 60
    """From it: in a straight line, or by a walk or a link. Any further is another part of town."""
    tried: int = 8
    offered: int = 2
    """A way is sought to so many of the nearest, until so many have one."""
    junctions: int = 3
    """The nearest to the trouble, at which a train may leave or join its way."""


TERMINALS = OtherTerminals()


@dataclass(frozen=True)
class FleetProgramTuning:
    """Mesa's integer programs."""

    share: float = 0.8
    share_among_others: float = 0.4
    """Of the budget, at most. It knows only the cut, so it gets less if there is other trouble."""
    small_calls: int = 300
    seconds: tuple[float, float] = 12, 55
    """For a small cut and a large one: enough to prove the examples, and a line of BART."""
    seconds_after: float = 1.5
    """For single moves, once the program is done."""
    baseline_nodes: int = 200
    """The rule of thumb comes before any budget, so its program is bounded by itself."""
    near_slots: int = 2
    """Variable dwell is first tried so near to the best plan, which is far quicker."""
    uneven: float = 1.5
    even: float = 1.2
    """A gap of so many even ones calls for a second plan, in which none is longer than so many."""
    most_shifts: int = 2500
    """Over all trains. A cut that would have more gets longer slots."""
    least_spared: float = 0.5
    """Passengers, for whom a change of time is still made."""


@dataclass(frozen=True)
class Crewing:
    """What changes to duties cost, and how hard they are looked for."""

    per_order: float = 100
    """The cost that weighs as much as one order to the trains."""
    duty: float = 30
    """Somebody must ring the crew, whatever the change."""
    standby: float = 60
    """In place of that. One who is called out is not there for the next trouble."""
    piece: float = 5
    """For each that a duty takes over."""
    ride: float = 5
    taxi: float = 20
    taxi_minute: float = 0.5
    overtime_minute: float = 1
    beyond_the_limits: float = 300
    """For a driver who stays with the train, since nobody can take it over."""
    waiting_minute: float = 2
    passenger_minute: float = 1 / 6
    """Of a train that waits for its crew. So an order is worth 600 passenger minutes."""
    uncovered_train: float = 1000
    uncovered: float = 400
    uncovered_passenger: float = 5
    """For a train, each piece and each passenger. Nearly any change is better than to cancel."""
    further_wait: int = 20 * 60
    """For a train that is over the limit on delays anyway."""
    longest_wait: int = 4 * 3600
    """For one that cannot be cancelled."""
    nearest: int = 14
    """So many crews are asked about an open piece."""
    most_dropped: int = 6
    routes_tried: int = 10
    options: int = 2
    """To take a train, a duty gives up so many pieces at most. Of the likeliest routes, so many
    that give up nothing are followed up, and as many that do."""
    work_for_depth: tuple[int, ...] = 4_000, 25_000
    """A repair passes pieces on twice, then only once, and then not at all."""
    seconds_per_work: float = 5e-6
    work_per_round: int = 250
    rounds_of_waiting: int = 6
    rounds: int = 16
    """Of timing the day and crewing it. After the first few, trains are cancelled instead."""
    share: float = 0.4
    """Of the time, to each share of the single moves."""
    core_duties: int = 40
    core_pieces: int = 250
    pricings: int = 60
    routes_per_pricing: int = 4
    routes_for_the_gap: int = 60
    """The size of the set-covering model that improves a recommended plan's duties."""


CREWING = Crewing()
PACING, ANNEALING, THINNING, WEIGHING = Pacing(), Annealing(), ThinningTuning(), Weighing()
EXPLORING = Annealing(moves_per_step=(0.35, 0.35, 0.2, 0.1), grafts_from_the_front=0.9)
"""Larger steps fill in a front sooner."""
SHRINKING, PREPARING, BEAM, FLEET_PROGRAM = Shrinking(), Preparing(), Beam(), FleetProgramTuning()
