"""No date in a folder's snapshots.csv is lost without a word."""

from datetime import datetime, timedelta

import pandas as pd
import pytest

import isles_milp as im
from isles_milp.readers.pypsa.snapshots import timestamps

pytestmark = pytest.mark.filterwarnings("error:snapshot")


def folder_with(path, labels, hours, *, is_numbered=True):
    """Older releases of PyPSA write the dates in the first column, with no row numbers."""
    rows = ["snapshot,objective,stores,generators", *(f"{one},{hours},{hours},{hours}" for one in labels)]
    if is_numbered:
        rows = [f"{number},{row}" for number, row in zip(["", *range(len(labels))], rows, strict=True)]
    (path / "snapshots.csv").write_text("\n".join(rows))
    (path / "buses.csv").write_text("name\nisland")
    (path / "loads.csv").write_text("name,bus,p_set\ntown,island,2")
    (path / "generators.csv").write_text("name,bus,p_nom\ndiesel,island,5")
    return path


@pytest.mark.parametrize("labels", [["46085.75", "46086"], ["46085.75"]])
def test_serial_dates_that_pypsa_would_put_in_1970_are_refused(tmp_path, labels):
    with pytest.raises(im.CaseError, match=r"snapshots\.csv: PyPSA does not read '46085\.75' as a"):
        im.read_case(folder_with(tmp_path, labels, 6))


@pytest.mark.parametrize(
    ("labels", "is_numbered", "first_hour", "hours"),
    [
        (["46085", "46086"], True, 0, 24),
        (["46085.75", "46086"], False, 18, 6),
        (["2026-03-04 18:00:00", "2026-03-05 00:00:00"], False, 18, 6),
        (["2026-03-04 18:00", "2026-03-05"], True, 18, 6),
    ],
)
def test_dates_that_pypsa_leaves_as_they_are_become_timestamps(
    tmp_path, labels, is_numbered, first_hour, hours
):
    case = im.read_case(folder_with(tmp_path, labels, hours, is_numbered=is_numbered))
    first = datetime(2026, 3, 4, first_hour)
    assert list(case.time) == [first, first + timedelta(hours=hours)]


@pytest.mark.parametrize("labels", [[0, 1], [46085, 46086], [46085], ["now"], ["day", "night"]])
def test_counts_and_names_are_no_dates(labels):
    assert timestamps(pd.Index(labels), 1) is None


@pytest.mark.parametrize(
    "labels",
    [
        ["04/03/2026 18:00", "04/03/2026 19:00"],
        ["2026-03-04 18:00", "2026-03-04 21:00"],
        ["2026-03-04 18:00", "2026-03-04 19:00Z"],
        ["2026-03-04 18:00", "#####"],
    ],
)
def test_dates_that_are_left_out_bring_a_warning(labels):
    with pytest.warns(UserWarning, match="look like dates"):
        assert timestamps(pd.Index(labels), 1) is None


def test_the_hour_that_the_clocks_skip_is_no_gap():
    snapshots = pd.date_range("2026-03-29 01:00", periods=3, freq="h", tz="Europe/Berlin")
    assert [one.hour for one in timestamps(snapshots, 1)] == [1, 3, 4]


def test_a_weighting_that_is_no_number_is_named(tmp_path):
    with pytest.raises(im.CaseError, match="'0': objective: should be a number, not 'n/a'"):
        im.read_case(folder_with(tmp_path, ["2026-03-04"], "n/a"))
