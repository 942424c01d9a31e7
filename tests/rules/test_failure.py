from tests import builders
from tests.builders import case, extra, failure, service, situation, train
from tests.rules.verdicts import both_sides, broken, moved, only, railway, verdict

UP = train("up", "A 07:00, B 07:10-07:11, C 07:21")
ENDED = service("up", "A 07:00, B 07:10")
CLEARED = service("up", "A 07:00, B 07:40")


def at_b(network=None, **when):
    return situation(
        case(network or railway("A-B-C"), UP), failure(UP, "B", "07:10", "07:40"), **when
    )


def on_the_way(*others, tracks=2):
    line = case(railway("A-B-C", tracks=tracks), UP, *others)
    return situation(line, failure(UP, "A-B", "07:05", "07:40"), now="07:05")


def test_it_goes_no_further_even_where_trains_cannot_turn():
    failed = at_b(railway("A-B-C", B={"turn": False}))
    assert broken(failed, ENDED) == set()
    (found,) = verdict(failed).violations
    assert (found.rule, found.stations) == ("failure", ("B",))


def test_only_another_unit_can_work_the_rest():
    rest = service("up", "B 07:20, C 07:30")
    assert broken(at_b(), ENDED, rest) == set()
    assert broken(at_b(builders.network("A-B-C")), ENDED, rest) == {"units"}
    (found,) = verdict(at_b(), service("up", "A 07:00, B 07:10", forms=rest.id), rest).violations
    assert found.text.endswith("but its unit has failed.")


def test_at_its_terminus_the_next_train_is_left_without_a_unit():
    line = case(builders.network("A-B-C"), UP, train("down", "C 07:40, B 07:50-07:51, A 08:01"))
    failed = situation(line, failure(UP, "C", "07:21", "07:30"))
    assert broken(failed) == {"units"}
    assert broken(failed, cancelled=("down",)) == set()


def test_a_late_report_takes_back_what_it_was_to_have_done():
    assert broken(at_b(now="07:25"), ENDED) == set()


@both_sides
def test_at_the_only_platform_nothing_passes_until_it_is_cleared(over):
    failed = at_b(railway("A-B-C", B={"platforms": 1}))
    passing = extra(f"C 07:29, (B) {moved('07:40', -over)}, A 07:50")
    assert broken(failed, ENDED, passing) == ({"closure", "platforms"} if over else set())


@both_sides
def test_both_directions_share_the_other_of_two_platforms(over):
    failed = at_b(railway("A-B-C", B={"platforms": 2}))
    behind = extra("A 07:10, B 07:20-07:21, C 07:31")
    opposing = extra(f"C 07:12, B {moved('07:23', -over)}-07:24, A 07:34")
    assert broken(failed, ENDED, behind, opposing) == only("platforms", over)


def test_where_trains_cannot_change_track_it_leaves_a_single_line():
    failed = at_b(railway("A-B-C", B={"turn": False}))
    behind = extra("A 07:10, B 07:20-07:21, C 07:31")
    assert broken(failed, ENDED, behind, extra("C 07:15, B 07:25-07:26, A 07:36")) == {
        "single_line"
    }
    assert broken(failed, ENDED, behind, extra("C 07:33, B 07:43-07:44, A 07:54")) == set()


@both_sides
def test_between_stations_it_stands_until_it_is_cleared(over):
    run = service("up", f"A 07:00, B {moved('07:40', -over)}")
    assert broken(on_the_way(), run) == only("failure", over)


@both_sides
def test_a_train_that_has_followed_it_is_stranded_too(over):
    behind = train("behind", "A 07:03, B 07:13-07:14, C 07:24")
    run = service("behind", f"A 07:03, B {moved('07:42', -over)}-07:43, C 07:53")
    assert broken(on_the_way(behind), CLEARED, run) == only("failure", over)
    assert broken(on_the_way(behind, tracks=4), CLEARED) == set()


def test_later_trains_pass_it_on_the_other_track_one_way_at_a_time():
    past, back = extra("A 07:10, B 07:20"), extra("B 07:22, A 07:32")
    assert broken(on_the_way(), CLEARED, past, back) == set()
    assert broken(on_the_way(), CLEARED, past, extra("B 07:15, A 07:25")) == {"single_line"}
    assert broken(on_the_way(tracks=1), CLEARED, past) == {"closure"}
