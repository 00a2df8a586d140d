"""What release 0.1.0 offered is still there, and its cases are still the same models."""

import inspect
import json
import re
import runpy
from importlib import import_module
from pathlib import Path

import pytest
import typer
from released_cases import CASES, STORE

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.model.export import export

HERE = Path(__file__).parent
PROMISED = json.loads((HERE / "names.json").read_text())


@pytest.mark.parametrize("module", PROMISED["modules"])
def test_every_name_keeps_its_arguments_and_members(module):
    for name, members in PROMISED["modules"][module].items():
        found = getattr(import_module(module), name)
        if inspect.isfunction(found):
            assert [key for key in inspect.signature(found).parameters if key in members] == members
        else:
            fields = {*getattr(found, "model_fields", ()), *getattr(found, "__dataclass_fields__", ())}
            assert not [key for key in members if key not in fields and not hasattr(found, key)], name


@pytest.mark.parametrize("words", PROMISED["commands"])
def test_every_command_keeps_its_flags(words):
    command = typer.main.get_command(app)
    for word in words.split():
        command = command.commands[word]
    flags = {flag for option in command.params for flag in option.opts + option.secondary_opts}
    assert flags >= set(PROMISED["commands"][words])


def paragraphs(path):
    """The objective, each row and each bound of an LP file, whatever their order and that of their terms."""
    rows, _, bounds = path.read_text().partition("\nbounds\n")
    return sorted(sorted(row.split("\n")) for row in re.split(r"\n\n", rows)), sorted(bounds.split("\n"))


@pytest.mark.parametrize("name", CASES)
def test_a_case_of_each_kind_keeps_its_model_and_its_optimum(name, tmp_path):
    case, optimum = CASES[name]
    export(case, tmp_path / "model.lp")
    assert paragraphs(tmp_path / "model.lp") == paragraphs(HERE / "models" / f"{name}.lp")
    assert im.solve(case, gap=1e-7).objective == pytest.approx(optimum)
    assert im.solve(im.build(case), gap=1e-7).objective == pytest.approx(optimum)


def test_a_copy_of_the_released_battery_works_as_a_device():
    class Mine(runpy.run_path(str(HERE / "copied_battery.py"))["BatteryBlock"], im.Device):
        pass

    case, optimum = CASES["battery"]
    model = im.build(case.replace(batteries=[]))
    model.store = Mine()
    model.store.build(im.Battery(**STORE | {"usage_cost": 0}))
    free = case.replace(batteries=[STORE | {"usage_cost": 0}])
    assert im.solve(model).objective == pytest.approx(im.solve(free).objective)
    assert im.solve(free).objective < optimum
