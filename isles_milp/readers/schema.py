"""The JSON Schema of a case file: the case's own, and the forms that only a file has."""

import json
from typing import Any

from isles_milp.readers.assembly import GRID_KINDS
from isles_milp.readers.source import EventSource, NetworkSource, SeriesSource, TableSource
from isles_milp.readers.yaml_values import text_keys
from isles_milp.system.case import FORMAT, Case
from isles_milp.system.key_docs import key_docs, own_docstring
from isles_milp.system.record import Record, records_within
from isles_milp.system.registry import kinds
from isles_milp.system.size import SizeKeys

# Pydantic leaves a bound under its own name where it follows a validator.
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_NULL = {"type": "null"}
_YES_OR_NO = {"enum": ["yes", "no", "on", "off"]}
_COLUMNS = {
    "type": "object",
    "additionalProperties": {"type": "array", "items": {"type": ["number", "string"]}},
}


def schema_text() -> str:
    return json.dumps(case_schema(), indent=2) + "\n"


def case_schema() -> dict[str, Any]:
    Case.prepare()
    schema = Case.model_json_schema()
    records, keys = schema["$defs"], schema["properties"]
    sources = (TableSource, SeriesSource, EventSource, NetworkSource)
    records |= {kind.__name__: kind.model_json_schema() for kind in sources}
    for record in (schema, *records.values()):
        for key, rule in record["properties"].items():
            _as_typed_in_yaml(key, rule)
    for section in (kind.section for kind in kinds() if kind.entry):
        keys[section] = _or_file(TableSource, keys[section], _NULL)
    keys["events"] = _or_file(EventSource, keys["events"], _NULL)
    grid = records["Network"]["properties"]
    grid |= {section: _or_file(TableSource, grid[section]) for section in GRID_KINDS}
    reserve = records["Reserve"]["properties"]
    reserve["products"] = _or_file(TableSource, reserve["products"], _NULL)
    keys["profiles"] = _or_file(SeriesSource, *keys["profiles"]["anyOf"], _COLUMNS)
    keys["profiles"]["anyOf"].append({"type": "array", "items": {"anyOf": keys["profiles"]["anyOf"][:]}})
    records["Scaled"] |= {"required": ["column"], "additionalProperties": False}
    keys["scenarios"] = _or_file(SeriesSource, *keys["scenarios"]["anyOf"])
    keys["network"] = _or_file(NetworkSource, *keys["network"]["anyOf"])
    for heading in ("reserve", "emission_prices", "solve"):
        keys[heading] = {"anyOf": [keys[heading], _NULL]}
    keys["format"]["maximum"] = FORMAT
    schema["anyOf"] = [{"required": schema.pop("required")}, {"required": ["network"]}]  # for buses' loads
    del keys["name"]["default"]  # it is the file's stem
    for record in records_within(Case, SizeKeys, *sources):
        # Pydantic gives two records of one name longer ones, and keeps the name as their title.
        for rule in (schema, *records.values()):
            is_named = rule.get("title") == record.__name__
            if is_named and rule["properties"].keys() == record.model_fields.keys():
                _describe(rule, record)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "isles case file"}


def _describe(rule: dict[str, Any], record: type[Record]) -> None:
    rule["description"] = own_docstring(record)
    for name, unit, default, meaning in key_docs(record):
        facts = [meaning, f"Unit: {unit}." * bool(unit), f"Default: {default}." * (default != "required")]
        rule["properties"][name]["description"] = " ".join(filter(None, facts))


def _or_file(source: type, *inline: dict[str, Any]) -> dict[str, Any]:
    name = {"type": "string", "description": "The name of a file, relative to the case file."}
    return {"anyOf": [name, {"$ref": f"#/$defs/{source.__name__}"}, *inline]}


def _as_typed_in_yaml(key: str, rule: dict[str, Any]) -> None:
    """An editor sees a number in `bus: 4` and text in `must_run: yes`, and the reader takes both."""
    rule.pop("title", None)
    for option in (rule, rule.get("items", {}), *rule.get("anyOf", ())):
        option.pop("format", None)
        option |= {name: option.pop(bound) for bound, name in _BOUNDS.items() if bound in option}
        if option.get("type") == "string" and key in text_keys() and "enum" not in option:
            option["type"] = ["string", "number", "boolean"]
    if rule.get("type") == "boolean":
        rule["anyOf"] = [{"type": rule.pop("type")}, _YES_OR_NO]
