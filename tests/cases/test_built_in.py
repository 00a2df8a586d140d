import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

import isles_milp as im
from isles_milp import cases
from isles_milp.cli.app import app


@pytest.mark.parametrize("name", cases.names())
def test_every_built_in_case_loads_under_its_name_and_is_described(name):
    assert cases.load(name).name == name
    assert cases.descriptions()[name]


@pytest.mark.parametrize("path", sorted(Path(__file__).parents[2].glob("benchmarks/cases/*.yaml")), ids=str)
def test_the_benchmarks_cases_read(path):
    assert cases.resolve(path).name == path.stem


def test_the_command_lists_each_case_once_in_natural_order():
    listed = [line.split()[0] for line in CliRunner().invoke(app, ["cases"]).output.splitlines()[2:]]
    assert listed == cases.names()
    assert len(set(listed)) == len(listed)
    assert listed.index("kazarlis-20") < listed.index("kazarlis-100")


def test_a_file_comes_before_a_built_in_name_and_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("kinmen-winter").mkdir()
    shutil.copy(cases.FOLDER / "kazarlis-10.yaml", "kinmen-summer")
    assert cases.resolve("kinmen-winter") == cases.kinmen("winter")
    assert cases.resolve("kinmen-summer").name == "kazarlis-10"


@pytest.mark.parametrize(
    ("given", "message"),
    [("kinmen-wintr", "did you mean 'kinmen-winter'"), ("qqq", "isles cases"), ("gone.yaml", "gone.yaml")],
)
def test_an_unknown_case_gets_a_hint(given, message):
    with pytest.raises(im.CaseError, match=message):
        cases.resolve(given)


def test_kinmen_has_three_units_out_in_summer():
    assert [len(cases.kinmen(season).units) for season in ("winter", "Summer")] == [14, 11]


def test_tabuk_loses_its_largest_units_one_by_one():
    capacity = [sum(unit.p_max for unit in cases.tabuk(letter).units) for letter in "ABCDe"]
    assert capacity == pytest.approx([959.2, 881.2, 803.2, 737.7, 672.2])


def test_tabuk_takes_its_pv_and_battery_as_asked():
    assert cases.tabuk("B", pv=False).renewables == ()
    assert cases.tabuk(battery_energy=400).batteries[0].energy == 400
    assert cases.tabuk(battery_energy=0).batteries == ()


def test_kazarlis_copies_units_and_load_alike():
    case = cases.kazarlis(30)
    assert (len(case.units), max(case.load)) == (30, 4500)


def test_the_azores_plant_scales_with_its_rating():
    plant = cases.azores(2).pumped_hydro[0]
    assert (plant.pump_max, plant.turbine_min, plant.turbine_startup_cost, plant.pump_shutdown_cost) == (
        2,
        0.2,
        5,
        0.5,
    )
    assert cases.azores(0).pumped_hydro == ()
    assert not cases.azores(activation_moves_water=False).pumped_hydro[0].activation_moves_water


def test_builders_give_back_the_files_that_they_start_from():
    for built in (cases.tabuk(), cases.kazarlis(), cases.azores()):
        assert built == cases.load(built.name)


def test_every_azores_case_limits_its_own_time():
    assert all(cases.load(name).solve.time_limit for name in cases.names() if name.startswith("azores"))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: cases.kinmen("spring"), "winter, summer"),
        (lambda: cases.tabuk("F"), "A, B, C, D, E"),
        (lambda: cases.tabuk(pv=50), "True or False"),
        (lambda: cases.tabuk(battery_energy=-1), "energy"),
        (lambda: cases.kazarlis(15), "10, 20, 30"),
        (lambda: cases.azores(-1), "hydro_power"),
    ],
)
def test_builders_refuse_what_they_cannot_build(build, message):
    with pytest.raises(im.IslesError, match=message):
        build()


def test_gran_canarias_day_is_the_first_of_its_week_and_its_night_solves():
    day, week = cases.load("gran-canaria-day"), cases.load("gran-canaria-week")
    assert (len(day.units), day.periods, week.periods) == (16, 24, 168)
    assert day.by_period(day.load).tolist() == week.by_period(week.load)[:24].tolist()
    assert im.solve(day.replace(horizon={"to": 2}), gap=0.05, time_limit=30).verified
