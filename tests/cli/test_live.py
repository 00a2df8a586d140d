"""The live line's watch for Ctrl-C."""

import signal

from isles_milp.cli.live import ctrl_c_watched
from isles_milp.engine.budget import Countdown


def test_ctrl_c_is_seen_and_still_reaches_the_search():
    outer = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with ctrl_c_watched() as was_pressed, Countdown(None) as budget:
            assert not was_pressed()
            signal.raise_signal(signal.SIGINT)
            assert was_pressed() and was_pressed() and budget.interrupted
    finally:
        signal.signal(signal.SIGINT, outer)
    assert signal.set_wakeup_fd(-1) == -1
