"""The reader's own files that the manual's examples name, beyond those in files/. Each is made when named."""

import re
import shutil
from pathlib import Path

import pandas as pd

import isles_milp as im

ROOT = Path(__file__).parents[2]


def forecast(path):
    pd.DataFrame({"load": [50] * 19, "wind": 4}).to_csv(path, index=False)


def fleet_workbook(path):
    fleet = pd.DataFrame([{"name": "diesel", "count": 3, "p_max": 4, "linear_cost": 200}])
    fleet.to_excel(path, sheet_name="Fleet", index=False)


def network(path):
    import pypsa

    network = pypsa.Network(snapshots=range(2))
    network.add("Bus", "town")
    network.add("Load", "homes", bus="town", p_set=[4, 2])
    network.add("Generator", "diesel", bus="town", p_nom=6, marginal_cost=200, committable=True)
    network.export_to_netcdf(path)


def plan(path):
    unit = im.Thermal(name="diesel", p_max=9, linear_cost=200)
    im.solve(im.Case(profiles={"load": [4, 6]}, load="load", thermal=[unit])).save(path, report=False)


def fresh_scenarios(path):
    path.write_text("scenario,probability,load\nlow,0.5,3\nlow,0.5,5\nhigh,0.5,5\nhigh,0.5,7\n")


def edited_result(path):
    unit = im.Thermal(name="A", p_max=10, ramp_up=3, linear_cost=200)
    im.solve(im.Case(load=[5, 6, 8], thermal=[unit])).save(path, report=False)
    schedule = pd.read_csv(path / "schedule.csv")
    schedule.loc[2, ["power", "reserve_up"]] = 10.5, 0
    schedule.to_csv(path / "schedule.csv", index=False)


def of_the_checkout(path):
    shutil.copytree(ROOT / path, path, ignore=shutil.ignore_patterns("__pycache__"))


MAKERS = {
    "forecast.csv": forecast,
    "island.xlsx": fleet_workbook,
    "network.nc": network,
    "my-plan": plan,
    "fresh.csv": fresh_scenarios,
    "edited": edited_result,
    "examples": of_the_checkout,
    "benchmarks/cases": of_the_checkout,
}


def make_those_named(text):
    for name, make in MAKERS.items():
        if re.search(rf"\s{re.escape(name)}\b", text) and not Path(name).exists():
            make(Path(name))
