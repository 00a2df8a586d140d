"""Numbers and names as a reader sees them."""

from math import ceil, floor, isfinite, log10
from unicodedata import category

NOTHING = "–"
_LONGEST_LABEL = 26
_NOISE = 5e-7
# Overrides of the writing direction would turn the text after a name around.
_TURNING = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff"


def decimals(size: float, digits: int = 3) -> int:
    """How many decimals show `digits` significant digits of `size`."""
    return max(digits - 1 - floor(log10(abs(size))), 0) if isfinite(size) and abs(size) >= _NOISE else 0


def number(value: float | None, places: int | None = None) -> str:
    """With three significant digits or more, unless `places` sets the decimals."""
    if value is None or value != value:
        return NOTHING
    return f"{value:z,.{decimals(value) if places is None else places}f}".replace("-", "−")


def percent(share: float) -> str:
    return f"{number(100 * share, 1 if abs(share) >= 0.001 else decimals(100 * share, 2))}%"


def percent_at_most(share: float) -> str:
    """Rounded up, since it states a guarantee."""
    places = decimals(100 * share, 2)
    return f"{number(ceil(round(100 * share * 10**places, 6)) / 10**places, places)}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def with_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def with_currency(amount: str, currency: str | None) -> str:
    return f"{amount} {currency}" if currency else amount


def listed(names: list[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def visible(text: str) -> str:
    """The text with its control codes written as escapes."""
    return "".join(repr(c)[1:-1] if category(c) in ("Cc", "Cs") or c in _TURNING else c for c in text)


def shortened(name: str) -> str:
    """The end is kept, since that is where the names of a series of units differ."""
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 9]}…{name[-8:]}"


def plot_text(text: str) -> str:
    """What matplotlib draws as `text`. It would take anything between two dollar signs as mathematics."""
    return visible(text).replace("$", r"\$")


def from_plot_text(text: str) -> str:
    return text.replace(r"\$", "$")
