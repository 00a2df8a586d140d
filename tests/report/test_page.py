"""What the page says, and what it leaves out."""

import subprocess
import sys
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from report_samples import Page, grid, running
from tabled import assemble
from worked_results import day, tree, with_cells, with_summary

from isles_milp import Case
from isles_milp.report.page import render
from isles_milp.results.outcome import Outcome
from isles_milp.verify.review import review


def sections(result):
    return " ".join(Page(render(result)).values("id", "section"))


def test_a_page_has_only_what_its_case_has():
    assert sections(running([[1, 2]])) == "dispatch commitment cost assets"
    assert (
        sections(day()) == "dispatch commitment starts-and-stops reserve storage cost frequency cycles assets"
    )
    assert sections(tree()) == "dispatch commitment reserve storage cost scenarios cycles assets"
    assert {"prices", "lines", "storage"} <= set(sections(grid()).split())


def test_one_period_with_no_assets():
    case = Case(load=[2], lost_load_cost=5)
    assert sections(assemble(case, Outcome([], np.array([[2.0]])), solver="paper")) == "dispatch cost"


def test_the_headline_figures_and_the_totals_are_those_on_paper():
    text = Page(render(day())).text
    assert "Total cost 432.50 EUR" in text
    assert "Load 25.4 MWh peak 14.4 MW" in text
    # Of the wind's 5.5 MWh, the stores keep or lose 0.3 and 0.6, and 0.25 is dumped.
    assert "Renewables 17.2% of load 0.500 MWh curtailed" in text
    assert "Load goes unserved 0.500 MWh; at worst, 1.00 MW (01:00)" in text
    assert "B thermal 4.50 – 1.50 2 96.00" in text
    assert "dam pumped hydro 0.40 1.00 1.00 2 8.00" in text


def test_scenarios_give_expected_values_each_way():
    text = Page(render(tree())).text
    assert "Risk-weighted cost 165.00" in text
    assert "The scenarios cost from 144.00 to 189.00" in text
    assert "dam pumped hydro 0.25 0.50" in text


def test_a_users_block_is_a_cost_part_and_is_said_to_be_unchecked():
    text = Page(render(day())).text
    assert "still 6.00 1.4%" in text
    assert "are not checked: still" in text


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"verified": False, "breaches": ["A is too high"]}, "It failed these checks: A is too high"),
        ({"warnings": ["line 3 is overloaded"]}, "Warning line 3 is overloaded"),
        (
            {"status": "feasible", "stopped": "time limit", "bound": 346.0, "gap": 0.2},
            "Stopped early: time limit A schedule up to 20% cheaper may exist",
        ),
        ({"status": "feasible", "bound": None, "gap": None}, "no bound says by how much"),
    ],
)
def test_doubts_come_before_the_figures(keys, expected):
    result = with_summary(day(), **keys)
    text = Page(render(result)).text
    assert text.index(expected) < text.index("Total cost")
    assert ("✓ Verified" in text) == result.verified


@pytest.mark.parametrize("cells", [{"power": "lots"}, {"period": 99}, {"on": np.nan}, {"power": np.inf}])
def test_a_spoilt_table_gives_a_page_that_says_so(cells):
    result = review(with_cells(day(), "schedule", {"asset": "A", "period": 2}, **cells))
    assert "Not verified: do not rely on this schedule" in render(result)


def test_a_rolling_horizon_is_named():
    assert "windows of 48 h that advance by 24 h" in render(
        with_summary(day(), rolling={"window": 48, "advance": 24})
    )


def test_a_gap_is_never_rounded_down():
    assert "Optimal within 0.25%" in render(with_summary(day(), gap=0.00241))


def test_nothing_is_fetched_and_no_script_runs():
    page = Page(html := render(grid()))
    assert not {"script", "link", "iframe", "object"} & {tag for tag, _ in page.tags}
    assert "://" not in html
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in page.values("href") + page.values("xlink:href")} <= set(ids)


def test_the_page_is_the_same_whatever_the_users_style_or_the_order_of_rows():
    plain = render(day())
    with matplotlib.rc_context({"lines.linestyle": ":", "axes.xmargin": 0.4, "text.usetex": True}):
        shuffled = replace(day(), schedule=day().schedule.sample(frac=1, random_state=0))
        assert render(shuffled) == plain
        assert matplotlib.rcParams["lines.linestyle"] == ":"


def test_a_year_of_restless_units_stays_small_and_shows_its_peak():
    power = np.random.default_rng(0).integers(0, 2, (40, 365)).repeat(24, axis=1) * 5.0
    power[:, 24 * 200 + 18] = 10
    html = render(running(power))
    assert len(html.encode()) < 1_000_000
    text = Page(html).text
    assert "400 MW (20 Jul 18:00)" in text
    assert "Power (MW), daily mean" in text
    assert "17 Jul 2030 to 23 Jul 2030" in text


def test_the_page_needs_neither_pyplot_nor_pyomo():
    code = (
        "import sys; sys.path[:] = sys.argv[1:]; from worked_results import day\n"
        "from isles_milp.report.page import render\n"
        "render(day()); print(sorted({'matplotlib.pyplot', 'pyomo'} & set(sys.modules)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, *sys.path], capture_output=True, text=True, timeout=120
    )
    assert done.stdout.strip() == "[]", done.stderr


def test_a_notebook_shows_the_result_and_the_case():
    text = Page(day()._repr_html_()).text
    assert "Verified. Optimal" in text
    assert "Total cost 432.50 EUR" in text
    assert "NOT verified" in with_summary(day(), verified=False)._repr_html_()
    assert "dam pumped hydro 1 −2 3 10" in Page(day().case._repr_html_()).text
    assert "… 80 more" in running(np.ones((100, 2)))._repr_html_()
