"""The commented case that `isles new` writes."""

import re
from importlib.resources import files
from os.path import lexists
from pathlib import Path

from isles_milp.errors import UsageError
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
    contents = {
        folder / "case.yaml": _COMMENT.sub(_comment, (packaged / case).read_bytes().decode()).encode()
    }
    contents |= {folder / name: (packaged / name).read_bytes() for name in tables}
    contents[folder / "case.schema.json"] = schema_text().encode()
    if folder.is_file():
        raise UsageError(f"{folder} is a file; name a folder")
    if taken := [path.name for path in contents if lexists(path)]:
        raise UsageError(
            f"{folder} already has {', '.join(taken)}; nothing was written, so name another folder"
        )
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        with path.open("xb") as file:
            file.write(content)
    return list(contents)


def _comment(match: re.Match[str]) -> str:
    record = next(record for record in records_within(Case, SizeKeys) if record.__name__ == match[1])
    key = next(key for key in key_docs(record) if key.name == match[2])
    summary = re.split(r"[.:](?: |$)", key.meaning)[0].replace("`", "")
    return summary + f" ({key.unit.partition(',')[0]})" * bool(key.unit)
