"""The guesses that orders and plans rest on."""

from dataclasses import replace

from tests.builders import case, closure, extra, network, plan, shifted, situation, train
from tests.editing.changes import change, changed
from turnout.results.guesses import Guess, guesses_under, is_borne_out

UP = train("up", "A 07:00, B 07:10, C 07:20, D 07:30")
DOWN = train("down", "D 07:32, C 07:42, B 07:52, A 08:02")
LATER = closure("A-B", "09:00", "09:30")


def guessed(*fields, **values):
    return {"guessed": frozenset(fields), **values}


def line(tracks=2, **stations):
    sections = {ends: guessed("tracks", tracks=tracks) for ends in ("A-B", "B-C", "C-D")}
    return case(network("A-B-C-D", sections=sections, **stations), UP, DOWN)


def test_double_track_matters_only_where_a_changed_train_meets_another():
    troubled = situation(line(), LATER)
    assert guesses_under(troubled, plan()) == set()
    assert guesses_under(troubled, plan(shifted(UP, 32 * 60))) == {
        Guess("section", ("B", "C"), "tracks")
    }
    assert guesses_under(troubled, plan(shifted(UP, 32 * 60), cancelled=["down"])) == set()


def test_single_track_and_its_loops_matter_wherever_a_train_is_off_its_time():
    troubled = situation(line(1, B=guessed("loop"), C=guessed("loop", loop=False)), LATER)
    assert guesses_under(troubled, plan(extra("A 06:00, B 06:10, C 06:20"))) == {
        *(Guess("section", ends, "tracks") for ends in (("A", "B"), ("B", "C"))),
        *(Guess("station", (code,), "loop") for code in "BC"),
    }


def test_a_closed_track_rests_on_the_other_and_on_the_places_to_change_to_it():
    stations = {"B": guessed("crossover", crossover=True), "C": guessed("turn")}
    troubled = situation(line(**stations), closure("B-C", "09:00", "09:30", tracks=1))
    assert guesses_under(troubled, plan()) == {
        Guess("section", ("B", "C"), "tracks"),
        Guess("station", ("B",), "crossover"),
        Guess("station", ("C",), "turn"),
    }


def test_an_order_names_the_guesses_that_could_make_it_unworkable():
    """Published trains turn at D, so that one is left out."""
    stations = {"A": {"spare_units": 1}, "D": guessed("turn", "platforms", platforms=3)}
    railway = line(1, **stations)
    short = train("short", "A 05:00, B 05:10", "S", guessed=frozenset({"unit_type"}))
    troubled = situation(
        replace(railway, trains=(*railway.trains, short)), closure("A-B", "06:00", "06:05")
    )
    own = changed(troubled, change("extra", origin="A", destination="D", first="06:10", line="S"))

    assert own.actions[0].rests_on == (
        "This is a guess: the units of S can work beyond their own line.",
        "This is a guess: there is room for 3 trains at Station D.",
    )
    assert Guess("line", ("S",), "unit_type") in guesses_under(troubled, own)


def test_a_hold_also_names_the_single_line_that_may_make_it_needless():
    own = changed(situation(line(1), LATER), change("hold", train="up", call=2, minutes=1))
    assert own.actions[0].rests_on == (
        "This is a guess: the line is single over Station C – Station D.",
    )


def test_the_published_day_bears_out_a_terminus_and_tracks_on_which_trains_meet():
    def shown(tracks):
        own = line(tracks)
        own = replace(own, trains=(UP, DOWN, train("meets", "C 07:12, B 07:22")))
        sections = (Guess("section", tuple(ends), "tracks") for ends in ("AB", "BC", "CB"))
        turns = (Guess("station", (code,), "turn") for code in "ABC")
        return {"".join(g.subject) for g in (*sections, *turns) if is_borne_out(own, g)}

    assert shown(2) == shown(4) == {"A", "BC", "CB"}
    assert shown(1) == {"A"}


def test_an_order_names_no_track_that_its_train_only_comes_to_later():
    held = changed(situation(line(1), LATER), change("hold", train="up", call=1, minutes=1))
    assert held.actions[0].rests_on == (
        "This is a guess: the line is single over Station B – Station C.",
    )

    troubled = situation(line(), LATER)
    late = changed(troubled, change("hold", train="up", call=0, minutes=32))
    assert late.actions[0].rests_on == ()
    assert Guess("section", ("B", "C"), "tracks") in guesses_under(troubled, late)


def test_guesses_about_stations_share_a_line_where_there_would_be_more_than_three():
    start = guessed("turn", spare_units=1)
    railway = line(
        B=start,
        C=guessed(
            "turn",
            "turn_from",
            "platforms",
            "siding_units",
            platforms=3,
            turn_from=("B",),
            siding_units=2,
        ),
    )
    troubled = situation(railway, closure("A-B", "06:00", "06:05"))
    own = changed(troubled, change("extra", origin="B", destination="C", first="06:10", line="L"))

    assert own.actions[0].rests_on == (
        "These are guesses: trains can turn at Station B and Station C; trains can turn from that "
        "side at Station C; there is room for 3 trains at Station C; 2 units can be put away at "
        "Station C.",
    )
