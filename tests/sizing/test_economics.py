"""The client's table, held against sums that can be done on paper."""

import openpyxl
import pytest
from matplotlib.figure import Figure

import isles_milp as im
from isles_milp.cli.summary import print_result
from isles_milp.planners.optimise import Optimise
from isles_milp.readers.starter import write_starter
from isles_milp.report.economics import verdict
from isles_milp.studies.sweeps.plot import draw
from isles_milp.verify.review import review

pytestmark = pytest.mark.filterwarnings("ignore:.*at its max")
ANNUITY = sum(1.1**-year for year in range(1, 11))
SAVED = 50 * 8760  # a year, by each MW of sun


def island(sun=(), p_max=4, **keys):
    """Each of 2 MW of sun replaces half a MW of diesel, at 100 a MWh."""
    size = {"max": 2, "price": 1e6, "life_years": 10} | dict(sun)
    return im.Case(
        **{"load": [2, 2], "currency": "EUR", "economics": {"discount_rate": 0.1, "years": 10}} | keys,
        fuels=[{"name": "oil", "unit": "L", "price": 0.4, "emissions": {"CO2": 3}}],
        thermal=[{"name": "diesel", "p_max": p_max, "fuel": "oil", "linear_fuel": 250}],
        renewables=[{"name": "sun", "available": [0.25, 0.75], "size": size}],
    )


@pytest.fixture(scope="module")
def result():
    return im.solve(island())


@pytest.mark.parametrize("options", [{}, {"window": 2, "workers": 1}])
def test_the_figures(options):
    own = im.solve(island(), **options).summary["economics"]
    yearly = 2e6 / ANNUITY + 876000
    due = {
        "capital": 2e6,
        "yearly_cost": yearly,
        "net_present_cost": 2e6 + 876000 * ANNUITY,
        "cost_of_energy": yearly / (2 * 8760),
        "renewable_share": 0.5,
        "unit_hours": 8760,
        "yearly_savings": 2 * 876000 - yearly,
        "payback_years": 1e6 / SAVED,
    }
    assert {key: own[key] for key in due} == pytest.approx(due)
    assert (own["fuel_used"], own["emissions"]) == ({"oil": 250 * 8760}, {"CO2": 750 * 8760})
    assert (own["baseline"]["capital"], own["baseline"]["cost_of_energy"]) == pytest.approx((0, 100))
    growth = 1 + own["internal_rate_of_return"]
    assert sum(SAVED * growth**-year for year in range(1, 11)) == pytest.approx(1e6)


def test_replacements_and_salvage_fall_in_their_years_and_delay_the_payback():
    own = im.solve(island({"life_years": 3, "price": 8e5, "replacement_price": 9e5})).summary["economics"]
    later = [0, 0, 18e5, 0, 0, 18e5, 0, 0, 18e5, -12e5]
    assert own["cash_flow"] == pytest.approx([16e5, *(876000 + amount for amount in later)])
    assert sum(x * 1.1**-year for year, x in enumerate(own["cash_flow"])) == pytest.approx(
        own["net_present_cost"]
    )
    # It is first ahead in year 2, and the replacement in year 3 puts it behind again.
    assert own["payback_years"] == pytest.approx(17e5 / SAVED)


def test_what_is_served_leaves_out_lost_load_and_imports_are_not_renewable():
    cable = {"name": "link", "import_max": 0.25, "import_price": 10}
    own = im.solve(island(p_max=0.25, cables=[cable], lost_load_cost=500)).summary["economics"]
    assert (own["served_energy"], own["renewable_share"]) == pytest.approx((1.5 * 8760, 2 / 3))


def test_a_smallest_system_with_no_schedule_is_said_to_have_none(capsys, tmp_path):
    result = im.solve(island(p_max=1.5))
    assert "yearly_savings" not in result.summary["economics"]
    print_result(result)
    result.save(tmp_path, xlsx=True)
    for text in (capsys.readouterr().out, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "every size at its min has no schedule" in text


def test_the_saving_that_repays_the_capital_is_told_and_the_workbook_has_the_sizes(tmp_path):
    result = im.solve(island())
    assert f"Before its purchases, the plan costs {2 * SAVED:,.0f}" in " ".join(verdict(result))
    book = openpyxl.load_workbook(result.save(tmp_path, xlsx=True) / "result.xlsx")
    assert [size for _, size in list(book["sizes"].values)[1:]] == [2]
    assert book["economics"]["C2"].number_format == "#,##0"


def test_a_users_model_gets_no_baseline_that_would_lack_its_rows():
    own = im.solve(im.build(island())).summary["economics"]
    assert own["capital"] == pytest.approx(2e6)
    assert "changes to the model" in own["baseline"]["note"]


def test_both_solves_share_the_time_limit(monkeypatch):
    limits, plan = [], Optimise.plan

    def watched(self, case, context):
        limits.append(context.settings.time_limit)
        return plan(self, case, context)

    monkeypatch.setattr(Optimise, "plan", watched)
    im.solve(island(), time_limit=400)
    assert limits[0] == 100 < limits[1] < 400


def test_the_terminal_the_page_and_the_workbook_hold_the_table(result, capsys, tmp_path):
    print_result(result)
    saved = im.read_result(result.save(tmp_path, xlsx=True))
    assert saved.summary["economics"] == result.summary["economics"]
    for text in (capsys.readouterr().out, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert all(part in text for part in ("Net present cost (EUR)", "7,382,641", "repaid in 2.3 years"))
    book = openpyxl.load_workbook(tmp_path / "result.xlsx")
    rows = {label: cells for label, *cells in book["economics"].values}
    assert rows["Capital (EUR)"] == [0, 2e6, 2e6]
    assert list(book["cash_flow"].values)[2] == pytest.approx((1, 0, 0, 876000, 0, 1752000, 876000))
    bars = im.plot.cash_flow(result, ax=Figure().subplots()).patches
    assert sum(bar.get_height() for bar in bars) == pytest.approx(2e6 + 8760000)


@pytest.mark.parametrize("key", ["capital", "net_present_cost", "cost_of_energy", "renewable_share"])
def test_the_verifier_works_the_figures_out_again(result, key, monkeypatch):
    assert "economics" not in str(review(result).summary["warnings"])
    monkeypatch.setitem(result.summary["economics"], key, 0.9 * result.summary["economics"][key])
    assert f"economics: {key}" in str(review(result).summary["warnings"])


def test_each_row_of_a_sweep_has_the_table_and_cost_is_drawn_against_the_share():
    table = im.sweep(island(), {"sun.size.price": [1e6, 9e6], "economics.years": [10]}, workers=1)
    assert table["capital"].tolist() == pytest.approx([2e6, 0])
    assert table["payback_years"].isna().tolist() == [False, True]
    assert table.attrs["units"]["cost_of_energy"] == "EUR/MWh"
    (line,) = draw(table, island()).axes[-1].lines
    assert line.get_xydata()[1] == pytest.approx([0, 100])


@pytest.mark.filterwarnings("error::isles_milp.errors.IslesWarning")
def test_the_starter_of_a_planning_study_solves(tmp_path):
    case = im.read_case(write_starter(tmp_path, plan=True)[0])
    assert "<" not in (tmp_path / "case.yaml").read_text()
    assert im.solve(case, gap=0.05, time_limit=60).summary["economics"]["yearly_savings"] > 0
