"""The commented case that `isles new` writes."""

import re
from importlib.resources import files
from pathlib import Path

from isles_milp.readers.case_writer import write_new
from isles_milp.readers.schema import schema_text
from isles_milp.system.case import Case
from isles_milp.system.key_docs import key_docs
from isles_milp.system.record import records_within
from isles_milp.system.size import SizeKeys

# In the starter's comments, <Battery.power> stands for that key's meaning and unit.
_COMMENT = re.compile(r"<(\w+)\.(\w+)>")


def write_starter(folder: Path, *, plan: bool = False) -> list[Path]:
    """Writes nothing if any of the files is there already."""
    packaged = files("isles_milp.readers") / "starter_files"
    case, *tables = ("plan.yaml", "days.csv") if plan else ("case.yaml", "fleet.csv", "load.csv")
    texts = {"case.yaml": _COMMENT.sub(_comment, (packaged / case).read_bytes().decode())}
    texts |= {name: (packaged / name).read_bytes().decode() for name in tables}
    return write_new(texts | {"case.schema.json": schema_text()}, folder)


def _comment(match: re.Match[str]) -> str:
    record = next(record for record in records_within(Case, SizeKeys) if record.__name__ == match[1])
    key = next(key for key in key_docs(record) if key.name == match[2])
    summary = re.split(r"[.:](?: |$)", key.meaning)[0].replace("`", "")
    return summary + f" ({key.unit.partition(',')[0]})" * bool(key.unit)
