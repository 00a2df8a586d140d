"""A unit above a plug-in's key that declares none. The key is taken to be in MW, MWh, hours and shares."""

import re
from fractions import Fraction
from functools import reduce
from operator import truediv

from isles_milp.readers import units
from isles_milp.readers.unit_words import HOUR, MONEY, read_term, terms
from isles_milp.system.key import UsualKey, types_in
from isles_milp.system.record import Record

_DURATION_KEY = re.compile(r"min_up|min_down|.*hours")
_HOURLY_KEY = re.compile(r"(no_load|linear|quadratic)_(cost|fuel)|(cost|fuel)_curve|ramp_(up|down)")
_OTHER_SCALE = re.compile(r"\b(?:[kGT]?(?:Wh?|VA)|min|minutes?|days?)\b|%", re.I)


def is_undeclared(kind: type[Record], key: str) -> bool:
    """Whether it is a plug-in's own key, with no more of a unit than its type implies."""
    ours = (base for base in kind.__mro__ if base.__module__.startswith("isles_milp."))
    is_ours = any(key in getattr(base, "model_fields", ()) for base in ours)
    return not is_ours and (isinstance(declared := kind.declared(key), UsualKey) or not declared.unit)


def assumed_factor(unit: str, kind: type[Record], path: tuple[str, ...]) -> Fraction | None:
    """None where the unit may call for a factor, and nothing says which."""
    key, parts = path[0], terms(unit)
    scales = [_scale(part) for part in parts]
    top = read_term(parts[0], ask_pint=False)
    is_joules = "joule" in top.powers and scales[0] is None and None not in scales[1:]
    if is_joules or (MONEY in top.powers and top.scale != 1 and "°" not in unit):
        return None  # energy or money, in another measure than the case's
    is_duration = len(parts) == 1 and scales[0] is not None and not units.watts(parts[0])
    if len(parts) > 1 and scales[0] is None and not _OTHER_SCALE.search(parts[0]):
        scales[0] = Fraction(1)  # money, fuel or mass, which stay as they are
    known = [scale for scale in scales if scale is not None]
    factor = reduce(truediv, known) if len(known) == len(scales) else None
    is_rate = _HOURLY_KEY.fullmatch(key) and re.search(
        r"/(s|sec\w*|week|mo|month|y|yr|year|a)\b", "/".join(parts)
    )
    is_scaled = is_rate or is_duration or (factor and units.watts(parts[0])) or _OTHER_SCALE.search(unit)
    if factor == 1 or not is_scaled:
        return Fraction(1)  # such as a speed in m/s
    is_counted = types_in(kind.model_fields[key].annotation) in ({int}, {bool})
    is_counted |= kind.declared(key).unit == "share" or kind.series_keys().get(key) == "switch"
    is_amount = units.watts("/".join(parts)) and (units.is_money(key) or key.endswith("_fuel"))
    is_unclear = len(path) > 1 or is_counted or is_amount or is_duration != bool(_DURATION_KEY.fullmatch(key))
    return None if is_unclear else factor


def _scale(term: str) -> Fraction | None:
    """In MW, MWh or hours."""
    if squared := re.fullmatch(r"([kmg]?w)\^?2 ?h?", term, re.I):
        return (_scale(squared[1]) or Fraction(1)) ** 2
    if watts := units.watts(term):
        return watts.factor
    is_time = re.fullmatch(r"s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?|weeks?", term, re.I)
    return read_term(term.lower(), True).factor_to(HOUR) if is_time else None
