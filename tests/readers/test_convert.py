"""`isles convert`."""

from pathlib import Path

import pytest

import isles_milp as im
from isles_milp.cli.convert import convert
from isles_milp.readers.editable import write_editable

pytestmark = pytest.mark.filterwarnings("error::isles_milp.errors.IslesWarning")
HERE = Path(__file__).parent


def in_numbers(case):
    """Its keys, whether a series is a list or a column."""

    def keys(record):
        given = {key: getattr(record, key) for key in type(record).model_fields}
        series = [key for key in record.series_keys() if given[key] is not None]
        return given | {key: case.by_scenario(given[key]).tolist() for key in series}

    return [
        *map(keys, case.entries),
        keys(case) | dict.fromkeys(["profiles", *(k.section for k, _ in case.sections)]),
    ]


@pytest.mark.parametrize(
    "path",
    [HERE / "format_1" / "case.yaml", *sorted(HERE.glob("additions/*.yaml"))],
    ids=lambda path: path.stem,
)
def test_a_converted_case_is_the_same(path, tmp_path):
    convert(str(path), tmp_path)
    assert in_numbers(im.read_case(tmp_path / "case.yaml")) == in_numbers(im.read_case(path))


def test_assets_become_tables_unless_a_table_would_change_them_and_nothing_is_overwritten(tmp_path):
    case = im.Case(
        load=[1, 2],
        thermal=[
            {"name": "a", "p_max": 2, "linear_cost": 9},
            {"name": "b", "p_max": 1.5, "linear_cost": 7, "min_up": 2},
        ],
        renewables=[{"name": "=pv", "available": [0, 1]}],
    )
    assert [path.name for path in write_editable(case, tmp_path)] == [
        "case.yaml",
        "profiles.csv",
        "thermal.csv",
    ]
    assert (tmp_path / "thermal.csv").read_text() == "name,p_max,linear_cost,min_up\na,2,9,0\nb,1.5,7,2\n"
    assert (tmp_path / "profiles.csv").read_text() == "load,available_pv\n1.0,0.0\n2.0,1.0\n"
    with pytest.raises(im.UsageError, match="nothing was written"):
        write_editable(case, tmp_path)
