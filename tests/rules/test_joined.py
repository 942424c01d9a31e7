from tests.builders import case, failure, service, shifted, situation, train
from tests.rules.verdicts import both_sides, broken, only, railway, verdict

FRONT = train("front", "A 07:00, B 07:10-07:11, C 07:21-07:25, D 07:35", joined="rear")
REAR = train("rear", "A 07:00, B 07:10-07:11, C 07:21-07:28, E 07:38", joined="front")
LINE = case(railway("A-B-C-D", "C-E"), FRONT, REAR)
DAY = situation(LINE)


def test_joined_trains_need_no_headway_between_them_on_time_or_late():
    assert broken(DAY) == set()
    assert broken(DAY, shifted(FRONT, 300), shifted(REAR, 300)) == set()


@both_sides
def test_they_keep_the_same_times(over):
    found = broken(DAY, shifted(FRONT, 300), shifted(REAR, 300 + over))
    assert found & {"joined"} == only("joined", over)


def test_a_half_that_runs_by_itself_is_named_once_with_the_place():
    (found,) = verdict(DAY, shifted(REAR, 600, position=1)).violations
    assert (found.rule, found.stations) == ("joined", ("B", "C"))
    assert found.text.endswith("to which it is joined.")


def test_neither_passes_where_the_other_stops():
    front = service("front", "A 07:00, (B) 07:10-07:11, C 07:21-07:25, D 07:35")
    rear = service("rear", "A 07:00, (B) 07:10-07:11, C 07:21-07:28, E 07:38")
    assert broken(DAY, front) == broken(DAY, rear) == {"joined"}
    assert broken(DAY, front, rear) == set()


def test_once_they_have_parted_each_has_its_own_times():
    assert broken(DAY, shifted(REAR, 600, position=2)) == set()


def test_they_part_only_where_they_were_to():
    assert broken(DAY, service("rear", "A 07:00, B 07:10")) == {"joined"}
    assert broken(DAY, service("rear", "A 07:00, B 07:10-07:11, C 07:21")) == set()
    assert broken(DAY, *(service(half, "A 07:00, B 07:10") for half in ("front", "rear"))) == set()


def test_a_half_may_run_without_one_that_never_set_out_or_has_failed():
    assert broken(DAY, cancelled=("rear",)) == set()
    failed = situation(LINE, failure(REAR, "B", "07:10", "07:11"))
    assert broken(failed, service("rear", "A 07:00, B 07:10")) == set()
