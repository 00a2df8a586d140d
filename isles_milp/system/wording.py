"""The wording of errors: their places, their hints, and pydantic's faults in a case file's terms."""

import re
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from difflib import get_close_matches
from typing import Any

from isles_milp.errors import CaseError, did_you_mean
from isles_milp.system.other_names import OTHER_NAMES

_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_EXPECTED = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "tuple": "a list",
    "dict": "keys with their values",
    "mapping": "keys with their values",
    "model": "keys with their values",
    "datetime": "a time such as 2026-01-15 18:00",
}


@contextmanager
def errors_at(place: object) -> Iterator[None]:
    """Put `place` before each problem of a CaseError that the block raises."""
    try:
        yield
    except CaseError as error:
        raise CaseError(*(f"{place}: {problem}" for problem in error.problems)) from None


def messages(fault: Mapping[str, Any]) -> list[str]:
    """What is wrong with a value, and what was expected."""
    kind, value, context = fault["type"], fault["input"], fault.get("ctx", {})
    if cause := context.get("error") if kind == "value_error" else None:
        return list(cause.problems) if isinstance(cause, CaseError) else [str(cause)]
    if kind == "missing":
        return ["is required"]
    if kind in ("too_short", "string_too_short"):
        return ["should not be empty"]
    if kind == "too_long":
        return [f"should have at most {context['max_length']:,} entries"]
    if kind in ("union_tag_not_found", "union_tag_invalid"):
        key = context["discriminator"].strip("'")
        text = _one_of(context["expected_tags"], context["tag"]) if "tag" in context else "is required"
        return [f"{key}: {text}"]
    if kind == "literal_error":
        return [_one_of(context["expected"], value)]
    if bound := next((name for name in _BOUNDS if name in context), None):
        hint = _percent_hint(value, context[bound])
        return [f"should be {_BOUNDS[bound]} {context[bound]:,g}, not {shown(value)}{hint}"]
    expected = _EXPECTED.get(kind.partition("_")[0])
    if not expected:
        return [f"{fault['msg'].replace('Input should', 'should')}, not {shown(value)}"]
    if value is None:
        return [f"has no value, and should be {expected}"]
    hint = _number_hint(value) if kind.startswith(("float", "int")) and isinstance(value, str) else ""
    return [f"should be {expected}, not {shown(value)}{hint}"]


def shown(value: object) -> str:
    """A value as a case file would spell it, cut short."""
    if value is None or isinstance(value, bool):
        return "empty" if value is None else str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, Mapping | list | tuple):
        return "keys with values" if isinstance(value, Mapping) else "a list"
    return f"{value!r:.60}" if isinstance(value, str) else reprlib.repr(value)


def shown_time(when: datetime | float) -> str:
    """A timestamp, or hours from the start of the series."""
    return when.isoformat(" ", "minutes") if isinstance(when, datetime) else f"hour {when:g}"


def key_hint(key: str, known: Iterable[str]) -> str:
    """For an unknown key: ours for another program's, or one spelt nearly alike, or else all of them."""
    keys, word = list(dict.fromkeys(known)), re.sub(r"[\s-]+", "_", key.lower())
    for name, ours, how in OTHER_NAMES:
        if name == word and ours in keys:
            return f"; did you mean {ours!r}" + (f", which is {how}?" if how else "?")
    if near := get_close_matches(word, keys, n=1, cutoff=0.75):
        return f"; did you mean {near[0]!r}?"
    return f"; the keys here are {', '.join(keys)}"


def constant_hint(name: str) -> str:
    """For a series whose text is taken for a column's name, but looks like a mistyped number or a time."""
    if re.match(r"(?:\d{4}-\d\d-\d\d[ T])?\d\d?[:h]\d\d|\d\d? ?(?:[-–]|to) ?\d\d?$", name):
        return "; a series cannot be a span of time: give a value for each period, in a list or a column"
    is_number_like = re.fullmatch(r"-?\d[\d.,]* ?([kMG]Wh?)?", name, re.IGNORECASE)
    hint = _number_hint(name) if is_number_like else ""
    if is_number_like and "," in name:
        hint = "; write it with a decimal point, and no comma or unit"
    return hint.replace("; ", "; if a number is meant, ", 1)


def _one_of(choices: str, value: object) -> str:
    hint = did_you_mean(shown(value), re.findall("'(.*?)'", choices))
    return f"should be {choices}, not {shown(value)}{hint}"


def _percent_hint(value: object, bound: float) -> str:
    if bound == 1 and isinstance(value, int | float) and 1.5 < value <= 100:
        return f"; if that is {value:g}%, write {value / 100:g}"
    return ""


def _number_hint(text: str) -> str:
    if re.fullmatch(r"[\d.]{1,9} ?%", text) and text.count(".") < 2:
        return f"; write {float('0' + text[:-1]) / 100:g}"
    if re.fullmatch(r"-?[\d.]+(,[\d.]+)+", text):
        return "; write it with a decimal point and no comma"
    return "; write it without its unit" if re.match(r"[\d.]+ ?[a-zA-Z]", text) else ""
