"""JSON as plain lists and dicts."""

import json
from collections import Counter

from isles_milp.errors import CaseError
from isles_milp.readers import limits
from isles_milp.readers.problems import Problems


def parse(text: str, place: str, problems: Problems) -> object:
    """Faults that leave the rest readable go to `problems`; others are raised."""

    def keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(mapping := dict(pairs)) < len(pairs):
            counts = Counter(key for key, _ in pairs)
            problems.extend(f"{place}: {key}: is given twice" for key in mapping if counts[key] > 1)
        return mapping

    if text.count(",") > limits.VALUES:
        raise CaseError(f"{place}: has more than the limit of {limits.VALUES:,} values")
    try:
        return json.loads(
            text, object_pairs_hook=keys, parse_int=lambda n: int(n) if len(n) < 19 else float(n)
        )
    except json.JSONDecodeError as error:
        raise CaseError(
            f"{place}: line {error.lineno}, column {error.colno}: is not valid JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise CaseError(f"{place}: is nested deeper than the limit of {limits.DEPTH} levels") from None
