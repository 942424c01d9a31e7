import gc

import pytest

from turnout.garbage import seldom_collected


def test_the_collector_gets_its_pace_back_even_after_an_error():
    usual = gc.get_threshold()
    with seldom_collected():
        with seldom_collected():
            pass
        assert gc.get_threshold()[0] > usual[0]
    with pytest.raises(KeyError), seldom_collected():
        raise KeyError
    assert gc.get_threshold() == usual
