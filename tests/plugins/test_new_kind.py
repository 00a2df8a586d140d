"""The kind that docs/developing.md builds works as it is written there."""

import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

import isles_milp as im
from isles_milp import blocks

PAGE = Path(__file__).parents[2] / "docs" / "developing.md"


def test_the_boiler_runs_when_heat_pays(register, tmp_path, monkeypatch):
    files = re.findall(r"^`(\w+\.py)` .*\n\n```python\n((?s:.*?))```", PAGE.read_text("utf-8"), re.MULTILINE)
    (tmp_path / "boiler").mkdir()
    for name, code in files:
        (tmp_path / "boiler" / name).write_text(code, "utf-8")
    monkeypatch.setattr(blocks, "__path__", [*blocks.__path__, str(tmp_path)])
    kind = resolve_name("isles_milp.blocks.boiler:KIND")
    parts = ("record", "block", "check", "optional", "cost_parts")
    register("boiler", **{part: getattr(kind, part) for part in parts})
    case = im.Case(
        load=[1, 1],
        thermal=[{"name": "g", "p_max": 5, "linear_cost": 50}],
        boiler=[{"name": "b", "p_max": 2, "heat_price": [80, 20]}],
    )
    assert "1, up to 2 MW in all" in case.boiler[0].overview(case.boiler, case.timeline)
    for result in (im.solve(case), im.solve(case, window=1)):
        assert result.verified and result.objective == pytest.approx(2 * 50 - 2 * (80 - 50))
