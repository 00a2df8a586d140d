"""On actuals every kind and rule gives way before load is shed, and says so."""

import json
from dataclasses import replace
from random import Random

import pyomo.environ as pyo
import pytest
from random_cases import random_case, seeds
from random_grids import on_random_grid

import isles_milp as im
from isles_milp import plugin
from isles_milp.system.registry import BUILT_IN
from isles_milp.verify.review import review

pytestmark = pytest.mark.filterwarnings("ignore::isles_milp.IslesWarning")

MAIN = {"name": "main", "p_max": 5, "linear_cost": 100, "inertia": 5}
OTHER = MAIN | {"name": "other", "available": "up", "p_min": 1}
OILY = {
    "thermal": [
        {"name": "main", "p_max": 5, "fuel": "oil", "linear_fuel": 1, "emissions": {"co2": [[0, 0], [5, 5]]}}
    ]
}
OILY |= {"fuels": [{"name": "oil", "unit": "t", "price": 100}]}
WIND = {"name": "wind", "available": "up"}
STORE = {"name": "store", "power": 1, "energy": 10, "available": "up"}
RIVER = {"name": "river", "turbine_max": 1, "pump_max": 0, "upper_max": 9, "upper_initial": 0, "inflow": "up"}
GRID = {
    "buses": [{"bus": "far", "load_share": 0}, {"bus": "town", "load_share": 1}],
    "lines": [{"from_bus": "far", "to_bus": "town", "reactance": 0.1, "rating": 2.5}],
    "enforce": "intact",
}
FAN = {"names": ["a", "b"], "probabilities": [0.5, 0.5], "columns": {"up": [[1] * 4, [1, 1, 1, 0.9]]}}
DROP = {"nominal": 50, "max_drop": 5, "response_seconds": 1}

# By kind: keys under which `up` failing in periods 1 and 2 hurts, and the periods then missed (None: some).
OUTAGES = [
    ("thermal", {"thermal": [MAIN | {"must_run": True}, OTHER | {"linear_cost": 1, "min_up": 4}]}, []),
    ("renewable", {"renewables": [WIND | {"minimum": 0.5}]}, [1, 2]),
    ("battery", {"batteries": [STORE | {"self_discharge": 0.2, "soc_min": 0.5}]}, [1, 2, 3]),
    ("pumped_hydro", {"pumped_hydro": [RIVER | {"upper_final": 4}]}, []),
    ("cable", {"cables": [{"name": "link", "import_max": "up", "import_price": 1}], "thermal": [MAIN]}, []),
    (
        "flexible_load",
        {"flexible_loads": [{"name": "pump", "p_max": 1, "energy": 3, "every_hours": 4, "available": "up"}]},
        None,
    ),
    ("fuel", OILY | {"renewables": [WIND]}, []),
    ("emission_prices", OILY | {"renewables": [WIND], "emission_prices": {"co2": 1}}, []),
    ("budget", OILY | {"renewables": [WIND], "budgets": [{"of": "oil", "max": 8}]}, None),
    ("grid_code", {"renewables": [WIND], "rules": ["power(main) <= 2"]}, [1, 2]),
    ("grid_code", {"renewables": [WIND], "rules": [{"rule": "power(main) <= 8", "every_hours": 4}]}, None),
    ("reserve", {"thermal": [MAIN, OTHER], "reserve": {"up": {"largest_unit": True}}}, []),
    ("frequency", {"thermal": [MAIN, OTHER], "frequency": {"nominal": 50, "max_rocof": 2}}, [1, 2]),
    ("frequency", {"thermal": [MAIN, OTHER | {"min_down": 3}], "frequency": DROP}, None),
    (
        "network",
        {"thermal": [MAIN | {"bus": "far"}], "renewables": [WIND | {"bus": "town"}], "network": GRID},
        [1, 2],
    ),
    (
        "risk",
        {"renewables": [WIND], "scenarios": FAN, "profiles": None, "risk": {"weight": 1, "level": 0.5}},
        [],
    ),
]


def run(keys, window=2, advance=2, up=(1, 0, 0, 1), **options):
    usual = {"load": 3, "thermal": [MAIN], "profiles": {"up": [1] * 4}, "lost_load_cost": 1000}
    return im.solve(im.Case(**usual | keys), window=window, advance=advance, actuals={"up": up}, **options)


def missed(result):
    return sorted({t for one in result.summary.get("missed", ()) for t in range(one["start"], one["stop"])})


def test_every_kind_has_an_outage_here():
    assert {kind for kind, *_ in OUTAGES} == set(BUILT_IN)


@pytest.mark.parametrize("kind, keys, periods", OUTAGES, ids=[kind for kind, *_ in OUTAGES])
def test_an_outage_sheds_no_load_that_could_be_served(kind, keys, periods):
    result = run(keys)
    assert result.summary["lost_energy"] == pytest.approx(0, abs=1e-6)
    assert missed(result) if periods is None else missed(result) == periods
    assert any("gave way" in line for line in result.summary["warnings"]) == (periods != [])


@pytest.mark.parametrize("keys", [{"min_down": 3}, {"startup_limit": 0.5}])
def test_a_unit_that_must_run_returns_from_a_trip(keys):
    stiff = OTHER | {"must_run": True, "initial_hours": 9} | keys
    case = im.Case(
        load=3, thermal=[MAIN | {"must_run": True}, stiff], profiles={"up": [1] * 9}, lost_load_cost=1000
    )
    up = [1, 0, 0, 0, 0, 0, 1, 0, 1]
    result = im.solve(case, window=1, actuals={"up": up})
    assert result.schedule.query("asset == 'other'").on.tolist() == up


def test_a_rule_is_missed_no_further_than_it_must_be():
    cheap = {
        "thermal": [
            MAIN | {"bus": "far"},
            OTHER | {"bus": "town", "p_min": 0, "p_max": 0.2, "linear_cost": 900},
        ]
    }
    cheap["thermal"][1] |= {"available": 1, "must_run": True}
    result = run(cheap | {"renewables": [WIND | {"bus": "town"}], "network": GRID})
    assert result.schedule.query("asset == 'main'").power.tolist() == pytest.approx([2, 2.8, 2.8, 2])


def test_a_battery_is_not_drained_below_its_limit_to_save_load():
    store = STORE | {"available": 1, "self_discharge": 0.1, "soc_min": 0.5}
    result = run({"thermal": [OTHER], "batteries": [store]}, up=[0] * 4)
    assert result.schedule.query("asset == 'store'").energy.tolist() == pytest.approx(
        [4.5, 4.05, 3.645, 3.2805]
    )


@pytest.mark.parametrize(
    "row",
    [row for row in OUTAGES if row[2] != [] and row[0] not in ("renewable", "battery")],
    ids=lambda row: row[0],
)
def test_only_a_declared_miss_passes_the_check(row, tmp_path):
    folder = run(row[1]).save(tmp_path, report=False)
    saved = im.read_result(folder)
    assert review(saved).verified and not review(saved, strict=True).verified
    summary = json.loads((folder / "summary.json").read_text())
    (folder / "summary.json").write_text(json.dumps(summary | {"missed": [{"section": 3}]}))
    assert not review(im.read_result(folder)).verified


def test_a_battery_that_no_plan_has_filled_for_its_outage_is_reported():
    result = run({"batteries": [STORE | {"self_discharge": 0.1, "soc_min": 0.4, "soc_final": 0}]}, 1, 1)
    assert "store is up to" in result.summary["missed"][0]["text"]
    assert not review(replace(result, summary=result.summary | {"missed": []})).verified


def test_a_checkpoint_keeps_the_misses(tmp_path):
    first, again = (run(OUTAGES[-2][1], checkpoint=tmp_path / "kept") for _ in range(2))
    assert again.summary["rolling"]["reused"] == 2 and again.summary["missed"] == first.summary["missed"]


@pytest.mark.parametrize("as_bound", [False, True])
def test_a_plug_in_rule_gives_way_with_no_code_for_it(register, as_bound):
    def add_cap(model, rule, time, load):
        power = model.thermal["main"].output.above_min
        if as_bound:
            power.setub(2.5)
        else:
            model.cap = pyo.Constraint(model.periods, rule=lambda _, t: power[t] <= 2.5)
        # Its cost has no lower bound once its rows give way.
        model.fee = im.Device()
        model.fee.cost = pyo.Var(model.periods)
        model.fee.due = pyo.Constraint(model.periods, rule=lambda b, t: b.cost[t] >= 1)

    def check(case, tables, findings):
        findings.at_most("cap", "output", tables.assets.nodes["power"][:, :1], 2.5)

    register("cap", record=type("Cap", (plugin.Rule,), {}), block=add_cap, check=check)
    result = run({"renewables": [WIND], "cap": {}})
    assert (result.objective, missed(result)) == (pytest.approx(1004), [1, 2])


def test_a_plug_in_asset_is_let_off_the_rows_that_it_calls_owed(register):
    class Chiller(plugin.Asset):
        works: plugin.Switches

    class ChillerBlock(plugin.AssetBlock):
        def build(self, chiller, time):
            works = time.by_period(chiller.works)
            self.power = pyo.Var(time.periods, bounds=lambda _, t: (-works[t], 0))
            self.owed = pyo.Constraint(time.periods, rule=lambda b, t: b.power[t] <= -0.5)

    def check(case, rows, findings):
        findings.about(rows.names).at_most("owed", "power", rows.nodes["power"], -0.5)

    register("chillers", record=Chiller, block=ChillerBlock, check=check, filled=("power",))
    result = run({"chillers": [{"name": "ice", "works": "up"}]})
    assert (result.objective, missed(result)) == (pytest.approx(1300), [1, 2])


@pytest.mark.parametrize("seed", seeds(2))
def test_random_outages_never_end_a_run(seed):
    family = ["security", "storage_reserve", "mixed", "groups"][seed % 4]
    case, dice = random_case(seed, family, tree=0.0, periods=(4, 5), quadratic=0.0), Random(seed)
    columns, seen = dict(case.profiles.columns) if case.profiles else {}, {}

    def failing(keys):
        columns[column := f"works_{len(seen)}"] = [1] * case.periods
        seen[column] = [int(dice.random() < 0.7) for _ in range(case.periods)]
        return keys | {"available": column}

    pump = {
        "name": "pump",
        "p_max": 1,
        "p_min": dice.choice([0, 1]),
        "energy": 2 * case.dt,
        "every_hours": 3 * case.dt,
    }
    leak = {"self_discharge": dice.choice([0, 0.1]), "physics": None}
    sections = {
        "thermal": [unit.replace(**failing({"must_run": False})) for unit in case.thermal],
        "batteries": [battery.replace(**failing(leak)) for battery in case.batteries],
        "flexible_loads": [failing(pump)],
    }
    if seed % 3 == 0:
        case = on_random_grid(
            case.replace(**sections | {"flexible_loads": []}, profiles=columns), seed, "intact"
        )
        sections = {"flexible_loads": [sections["flexible_loads"][0] | {"bus": case.thermal[0].bus}]}
    case = case.replace(**sections, profiles=columns, lost_load_cost=1e4)
    window = dice.randint(2, 4)
    assert im.solve(
        case, window=window * case.dt, advance=dice.randint(1, window) * case.dt, actuals=seen
    ).verified
