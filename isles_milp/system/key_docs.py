"""The keys of a record in words, for `help`, the schema, the starter and the manual."""

import ast
import inspect
from functools import cache
from itertools import pairwise
from textwrap import dedent, fill
from typing import NamedTuple

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from isles_milp.system.key import Key, mark_of, types_in
from isles_milp.system.values import quantity_of


class KeyDoc(NamedTuple):
    name: str
    unit: str
    default: str
    meaning: str


def key_docs(record: type[BaseModel]) -> list[KeyDoc]:
    meanings = {key: text for base in reversed(record.__mro__) for key, text in _docstrings(base).items()}
    return [
        KeyDoc(name, _unit(field), _default(field), field.description or meanings.get(name, ""))
        for name, field in record.model_fields.items()
    ]


def own_docstring(record: type) -> str:
    """A record's docstring as it is written, without the keys that `help` adds."""
    return inspect.cleandoc(vars(record).get("__doc__") or "")


def help_text(record: type[BaseModel]) -> str:
    lines = []
    for name, unit, default, meaning in key_docs(record):
        facts = "; ".join(filter(None, [unit, default if default == "required" else f"default {default}"]))
        text = f"{name} ({facts})" + f": {meaning}" * bool(meaning)
        lines.append(fill(text.replace("`", ""), 104, subsequent_indent="    "))
    return "\n\n".join(filter(None, [own_docstring(record), "\n".join(lines)]))


def _unit(field: FieldInfo) -> str:
    key, quantity = mark_of(field, Key) or Key(), quantity_of(field)
    if key.against:
        return f"{key.shown}, or " * key.or_number + f"[{key.against}, {key.shown}] pairs"
    unit = "0 or 1" if quantity == "switch" else key.shown
    return ", ".join(filter(None, [unit, "series" * bool(quantity)]))


def _default(field: FieldInfo) -> str:
    key, default = mark_of(field, Key) or Key(), field.default
    if key.default or field.is_required():
        return key.default or "required"
    if key.or_number and isinstance(default, tuple):
        default = default[0][1]
    if isinstance(default, bool):
        return str(default).lower()
    if isinstance(default, int | float):
        return f"{default:g}"
    if field.default_factory or default in (None, (), ""):
        return "none"
    return f"`{default}`" if types_in(field.annotation) == {str} else str(default)


@cache
def _docstrings(record: type) -> dict[str, str]:
    """The docstrings below a record's fields. Pydantic would read them at every start, which takes 0.2 s."""
    if record is BaseModel or not issubclass(record, BaseModel):
        return {}
    try:
        tree = ast.parse(dedent(inspect.getsource(record)))
    except (OSError, TypeError, SyntaxError):  # as for a class in a notebook
        return {}
    bodies = [
        body
        for node in ast.walk(tree)
        for part in ("body", "orelse")
        if isinstance(body := getattr(node, part, None), list)
    ]
    found = {}
    for above, below in (pair for body in bodies for pair in pairwise(body)):
        match above, below:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                found[name] = " ".join(text.split())
    return found
