"""The figures, by what they put on their axes."""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from report_samples import grid, running
from worked_results import day, tree, with_keys

import isles_milp as im
from isles_milp.blocks.network.check import line_loadings
from isles_milp.report.time_axis import TimeAxis


def drawn(name, result, *arguments, **options):
    ax = Figure().add_subplot()
    assert getattr(im.plot, name)(result, *arguments, ax=ax, **options) is ax
    return ax


def keys(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def keys_at(ax, x, y):
    """What a reader would find in the legend for the colour at a point."""
    looks = {
        (
            handle.get_facecolor(),
            handle.get_hatch(),
            handle.get_edgecolor() if handle.get_hatch() else None,
        ): key
        for handle, key in zip(ax.get_legend().legend_handles, keys(ax), strict=True)
        if hasattr(handle, "get_hatch")
    }
    return [
        looks[tuple(area.get_facecolor()[0]), hatch, tuple(area.get_edgecolor()[0]) if hatch else None]
        for area in ax.collections
        for hatch in [area.get_hatch()]
        if any(path.contains_point((x, y)) for path in area.get_paths())
    ]


@pytest.mark.parametrize(
    ("hour", "megawatts", "key"),
    [
        *[
            (0.25, 4.9, "A"),
            (0.25, 6.9, "wind"),
            (0.25, -0.9, "store (battery)"),
            (0.25, -2.9, "dam (hydro)"),
        ],
        *[(1.25, 10.9, "B"), (1.25, 13.3, "store (battery)"), (1.25, 14.3, "Lost load"), (1.25, 14.5, None)],
        *[(2.25, 5.9, "Curtailed"), (2.25, -0.4, "Dumped"), (2.25, -0.6, None)],
    ],
)
def test_the_dispatch_stacks_up_to_the_load(hour, megawatts, key):
    ax = drawn("dispatch", day())
    assert keys_at(ax, hour, megawatts) == ([key] if key else [])
    assert list(ax.lines[-1].get_ydata()[:-1]) == [4, 11, 14.4, 8.8, 4.5, 8]


def test_reserve_is_stacked_by_provider_against_the_requirement():
    ax = drawn("reserve", day(), "down")
    assert [keys_at(ax, 0.75, mw) for mw in (0.9, 1.4, 2.4)] == [["A"], ["store (battery)"], ["dam (hydro)"]]
    assert keys_at(ax, 1.75, 2.4) == []
    assert set(ax.lines[-1].get_ydata()) == {1.5}


def test_the_commitment_shows_output_pumping_and_outages():
    ax = drawn("commitment", with_keys(day(), "B", available=[0, 1, 1, 1, 1, 1]))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["A", "B", "dam"]
    assert [keys_at(ax, *cell)[0] for cell in [(0.25, 1), (1.25, 1), (1.75, 1), (0.25, 2)]] == [
        *("Unavailable", "On, over 75% of rating", "Off", "Pumping")
    ]


def test_the_state_of_charge_begins_at_the_initial_level():
    assert drawn("state_of_charge", day(), "store").lines[0].get_ydata() == pytest.approx(
        [50, 60, 60, *[50] * 4]
    )
    later = drawn("state_of_charge", day(), periods=range(2, 4)).lines[0]
    assert later.get_xydata() == pytest.approx(np.array([[1, 7.9], [1.5, 7.5], [2, 7]]))


def test_the_replay_lies_over_the_plan():
    ax = drawn("state_of_charge", grid())
    assert keys(ax)[:2] == ["Scheduled", "Replayed"]
    assert ax.lines[1].get_ydata()[1:] == pytest.approx(100 * grid().replay["soc"].to_numpy())


def test_the_fan_and_the_costs():
    assert list(drawn("scenario_fan", tree()).lines[-1].get_ydata()[:-1]) == [5, 4.5, 5.25]
    assert sum(bar.get_width() for bar in drawn("costs", day()).patches) == 432.5


@pytest.mark.parametrize(("outages", "column"), [(False, "loading"), (True, "worst_loading")])
def test_the_most_loaded_line_comes_first(outages, column):
    label = drawn("line_loadings", grid(), outages=outages).get_yticklabels()[0].get_text()
    assert label.endswith(f" {line_loadings(grid())[column].max():.0%}")


def test_a_users_block_is_drawn():
    model = im.build(im.Case(load=[3, 3], thermal=[im.Thermal(name="g", p_max=5, linear_cost=1)]))
    model.cable = im.Device(kind="import")
    model.cable.power, model.cable.cost = {0: 1.0, 1: -2.0}, {0: 4.0, 1: 4.0}
    result = im.solve(model, time_limit=20)
    ax = drawn("dispatch", result)
    assert keys_at(ax, 0.5, 2.5) == keys_at(ax, 1.5, -1.5) == ["cable"]
    assert [label.get_text() for label in drawn("costs", result).get_yticklabels()] == ["cable", "Running"]


def test_many_units_are_gathered_without_losing_any():
    ax = drawn("dispatch", running([[9]] * 60 + [[1]] * 40))
    assert keys_at(ax, 0.5, 539) == ["60 units at over 80% of capacity"]
    assert keys_at(ax, 0.5, 579) == ["40 units at under 20% of capacity"]
    assert keys_at(drawn("dispatch", running([[9]] * 5 + [[1]] * 3)), 0.5, 47.9) == ["3 other units"]


def test_a_long_horizon_is_drawn_as_daily_means_with_a_short_last_day():
    ax = drawn("dispatch", running([[2, 4] * 360 + [10] * 6]))
    assert list(ax.lines[-1].get_ydata()[:-1]) == [3] * 30 + [10]
    assert ax.get_xlim() == (0, 726)


def test_ticks_follow_the_clock_into_summer_time():
    time = pd.date_range(datetime(2030, 3, 31, tzinfo=ZoneInfo("Europe/Berlin")), periods=23, freq="h")
    case = im.Case(profiles=pd.DataFrame({"load": 1.0}, index=time), load="load")
    ticks, title = TimeAxis(case).ticks()
    assert (ticks[0], ticks[2], ticks[11], title) == ("00:00", "03:00", "12:00", "31 Mar 2030")


@pytest.mark.parametrize("start", [None, datetime(2030, 5, 17, 6, 30)])
@pytest.mark.parametrize(
    ("periods", "minutes"), [(1, 60), (7, 1), (96, 15), (60, 60), (900, 60), (900, 1440)]
)
def test_every_horizon_has_a_few_ticks(start, periods, minutes):
    assert 2 <= len(TimeAxis(running(np.ones((1, periods)), start, minutes).case).ticks()[0]) <= 10


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("prices", {}, "has no prices"),
        ("scenario_fan", {}, "has no scenarios"),
        ("line_loadings", {}, "has no network"),
        ("state_of_charge", {"asset": "stor"}, "did you mean 'store'"),
        ("reserve", {"side": "left"}, "'up' or 'down'"),
        ("dispatch", {"periods": range(7)}, "not within"),
        ("dispatch", {"periods": (0, 3)}, "should be a range"),
    ],
)
def test_what_cannot_be_drawn_is_refused_and_leaves_no_figure(name, options, message):
    before = pyplot.get_fignums()
    with pytest.raises(im.UsageError, match=message):
        getattr(im.plot, name)(day(), **options)
    assert pyplot.get_fignums() == before


def test_without_axes_pyplot_gets_a_new_figure():
    figure = im.plot.frequency(day()).figure
    assert pyplot.gcf() is figure
    pyplot.close(figure)
