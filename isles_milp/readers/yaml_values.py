"""YAML as plain lists and dicts that remember their lines.

Built from the parser's events, since PyYAML's own constructor reads `no` as false, `010` as 8 and `1e3` as
text, lets the second of two equal keys win, and sets no limit to nesting or aliases.
"""

import json
import re
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from typing import Any
from unicodedata import normalize

import yaml

from isles_milp.errors import CaseError
from isles_milp.readers import limits
from isles_milp.readers.problems import Problems, warn
from isles_milp.system.case import Case
from isles_milp.system.key import types_in
from isles_milp.system.record import Record, records_within
from isles_milp.system.registry import kinds

_ALWAYS_TEXT = {"name", "bus", "file", "sheet", "ignore", "column", "names"}
_NULL = {"", "~", "null", "Null", "NULL"}
_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NUMBER = re.compile(r"[-+]?(?:\d+(?:_\d+)*(\.\d*)?|(\.\d+))([eE][-+]?\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?\.(?:inf|nan)", re.IGNORECASE)
_PLAIN = re.compile(r"\w(?:[\w ./\\()+-]*[\w)])?")  # text that needs no quotes within braces
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def text_keys() -> frozenset[str]:
    """The keys whose values stay as typed, so that `bus: 1.10` and `name: no` are names."""
    return _text_keys(tuple(kind.keys for kind in kinds()))


@cache
def _text_keys(records: tuple[type[Record], ...]) -> frozenset[str]:
    """A plug-in's text does not make text of a number that has the same name."""
    fields = [pair for record in records_within(*records, Case) for pair in record.model_fields.items()]
    texts = {key for key, field in fields if types_in(field.annotation) == {str}}
    numbers = {key for key, field in fields if types_in(field.annotation) != {str}}
    return frozenset(texts - numbers | _ALWAYS_TEXT)


class Keys(dict[str, Any]):
    """A mapping, with the line of each of its keys."""

    def __init__(self) -> None:
        self.lines: dict[str, int] = {}


def plain_value(text: str) -> str | float | bool | None:
    """What a scalar without quotes stands for."""
    if number := _NUMBER.fullmatch(text):
        return float(text) if number.lastindex or len(text) > 18 else int(text)
    if text in _NULL:
        return None
    if _NOT_FINITE.fullmatch(text):
        return float(text.replace(".", ""))
    return _WORDS.get(text.lower(), normalize("NFC", text))


def inline(value: object) -> str:
    """The YAML, on one line, that reads as this value."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{inline(key)}: {inline(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inline, value))}]"
    is_plain = isinstance(value, str) and _PLAIN.fullmatch(value) and plain_value(value) == value
    return str(value) if is_plain else json.dumps(value, ensure_ascii=False)


def parse(text: str, place: str, problems: Problems) -> Any:
    """Faults that leave the rest readable go to `problems`; others are raised."""
    try:
        builder = _Builder(text, place)
    except yaml.YAMLError as error:
        builder = _with_spaces(text, place, error)
    problems.extend(builder.problems)
    for doubt in builder.doubts:
        warn(doubt)
    return builder.value


def _with_spaces(text: str, place: str, error: yaml.YAMLError) -> "_Builder":
    """Tabs and no-break spaces are taken as spaces, if every width of tab that parses means the same."""
    lines = re.split(r"\r\n|\r|\n", text.replace("\xa0", " "))
    readings = []
    for width in (2, 4, 8) if "\t" in text or "\xa0" in text else ():
        try:
            readings.append(_Builder("\n".join(line.expandtabs(width) for line in lines), place))
        except yaml.YAMLError:
            continue
    if readings and all(reading.value == readings[0].value for reading in readings):
        return readings[0]
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        raise CaseError(f"{place}: is not YAML: {str(error).splitlines()[0]}")
    line = lines[min(mark.line, len(lines) - 1)]
    if readings or "\t" in line:
        raise CaseError(f"{place}: line {mark.line + 1}: a tab leaves the indentation unclear; use spaces")
    begun = getattr(error, "context_mark", None)
    context = f" ({vars(error)['context']} from line {begun.line + 1})" if begun else ""
    fault = f"is not valid YAML: {vars(error)['problem']}{context}"
    raise CaseError(f"{place}: line {mark.line + 1}: {fault}" + (f": {line.strip():.60}" if line else ""))


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 0


class _Builder:
    def __init__(self, text: str, place: str) -> None:
        self.problems: list[str] = []
        self.doubts: list[str] = []
        self._place = place
        self._events: Iterator[Any] = yaml.parse(text, _Loader)
        self._anchors: dict[str, tuple[object, int]] = {}
        self._size = 0
        self._text_keys = text_keys()
        self.value = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._node(event, False, 0)
                if value is not None and self.value is not None:
                    raise CaseError(f"{self._at(event)}: a second document begins; remove the --- above it")
                self.value = self.value if value is None else value

    def _at(self, event: yaml.Event) -> str:
        return f"{self._place}: line {_line(event)}"

    def _node(self, event: Any, as_text: bool, depth: int, key: str = "") -> Any:
        before = self._size
        self._size += 1
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if event.tag and event.tag.removeprefix("tag:yaml.org,2002:") not in ("str", "int", "float", "bool"):
            raise CaseError(f"{self._at(event)}: the tag {event.tag} has no meaning in a case; remove it")
        value: object
        if isinstance(event, yaml.ScalarEvent):
            if event.style or (event.tag or "").endswith("str"):
                value = event.value
            elif as_text and event.value not in _NULL:
                value = normalize("NFC", event.value)
            else:
                value = plain_value(event.value)
        elif depth >= limits.DEPTH:
            raise CaseError(f"{self._at(event)}: is nested deeper than the limit of {limits.DEPTH} levels")
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._list(as_text, depth + 1)
        else:
            value = self._mapping(depth + 1, key)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - before
        self._check_size(event)
        return value

    def _alias(self, event: yaml.AliasEvent) -> object:
        if event.anchor is None or event.anchor not in self._anchors:
            raise CaseError(f"{self._at(event)}: no &{event.anchor} is complete before *{event.anchor}")
        value, size = self._anchors[event.anchor]
        self._size += size
        self._check_size(event)
        return value

    def _check_size(self, event: yaml.Event) -> None:
        if self._size > limits.VALUES:
            fault = f"has more than the limit of {limits.VALUES:,} values, with its aliases spelt out"
            raise CaseError(f"{self._at(event)}: {fault}")

    def _list(self, as_text: bool, depth: int) -> list[object]:
        values, first = [], []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            values.append(self._node(event, as_text, depth))
            if len(values) < 50 and isinstance(event, yaml.ScalarEvent):
                first.append(event)
        self._doubt_commas(first)
        return values

    def _doubt_commas(self, scalars: list[Any]) -> None:
        """[1,5, 2,5] is four numbers to YAML, and two to whoever typed it."""
        pairs = [(a, b) for a, b in pairwise(scalars) if a.end_mark.line == b.start_mark.line]
        tight = [b.start_mark.column - a.end_mark.column == 1 for a, b in pairs]
        for (a, b), is_tight in zip(pairs, tight, strict=True):
            if is_tight and not all(tight) and a.value.isdigit() and b.value[:1].isdigit():
                doubt = f"{a.value},{b.value} is read as two numbers; if it is one, write it without a comma"
                self.doubts.append(f"{self._at(a)}: {doubt}")
                return

    def _mapping(self, depth: int, outer: str) -> Keys:
        keys, inherited = Keys(), []
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise CaseError(f"{self._at(event)}: a key should be a word, not a list, mapping or alias")
            key = event.value if event.style else normalize("NFC", event.value.strip())
            inner = next(self._events)
            # These hold a table's own words, such as NO for Norway. A list in `columns` is an inline series.
            is_word = outer == "where" or (outer == "columns" and isinstance(inner, yaml.ScalarEvent))
            value = self._node(inner, is_word or key in self._text_keys, depth, key)
            if key == "<<" and not event.style:
                inherited += value if isinstance(value, list) else [value]
            elif key in keys:
                self.problems.append(
                    f"{self._at(event)}: {key}: is given twice, first on line {keys.lines[key]}"
                )
            else:
                keys[key], keys.lines[key] = value, _line(event)
        for base in inherited:
            if not isinstance(base, Keys):
                raise CaseError(f"{self._at(event)}: << should be followed by the alias of a mapping")
            for key in [key for key in base if key not in keys]:
                keys[key], keys.lines[key] = base[key], base.lines[key]
        return keys
