"""The keys of one rule."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    SkipValidation,
    TypeAdapter,
    ValidationError,
)

from isles_milp.blocks.grid_code.text import EACH, IN_MW, ParsedRule, parse
from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.values import Name, NonNegative, Number, Positive, Prices, Switches
from isles_milp.system.wording import shown

_POSITIVE = TypeAdapter[float](Positive)


def _readable(text: str) -> str:
    parse(text)
    return text.strip()


def _hours(value: object) -> float | str:
    try:
        return "all" if str(value).strip().lower() == "all" else _POSITIVE.validate_python(value)
    except ValidationError:
        raise ValueError(f"should be a number of hours above 0, or all, not {shown(value)}") from None


def _listed(value: object) -> object:
    return [value] if isinstance(value, int | float) else value


Hours = Annotated[
    float | Literal["all"], PlainValidator(_hours, json_schema_input_type=float | Literal["all"])
]


class _Column(Record):
    """A column that a text names, under the key whose unit it is read in."""

    power: Annotated[Prices, Key("MW")]
    energy: Annotated[Prices, Key("MWh")]
    rule: Prices


class TextRule(Record):
    """One rule of a grid code."""

    name: Annotated[Name | None, Key(default="its text")] = None
    """For results, events and sweeps."""
    rule: Annotated[str, AfterValidator(_readable)]
    """Two linear expressions with `<=`, `>=` or `==` between them."""
    when: Switches = 1.0
    """A series of 0 and 1. Periods at 0 are left out."""
    every_hours: Annotated[Hours | None, Key("h")] = None
    """The rule holds for its sum over each stretch of this length, or with `all` over the horizon. Without
    it, in each period."""
    each: Name | None = None
    """A selector. The rule holds for each of its units in turn, which the text calls `each`."""
    shortfall_cost: Annotated[NonNegative | None, Key("money")] = None
    """Allows a miss at this price for each unit of it, and for each hour unless the rule is summed."""
    elapsed_hours: Annotated[NonNegative, Key("h")] = 0.0
    """How much of the first stretch lies before period 0."""
    elapsed_sum: Annotated[tuple[Number, ...], BeforeValidator(_listed)] = ()
    """The left side less the right over those hours, without plain numbers. With `each`, one a unit."""

    text_key: ClassVar[str] = "rule"  # an entry that is only text gives this key

    def model_post_init(self, _: object) -> None:
        vars(self)["name"] = self.name or self.rule

    @property
    def parsed(self) -> ParsedRule:
        return parse(self.rule)

    @property
    def columns_named(self) -> list[tuple[str, type[Record], str]]:
        read = {quantity.name for quantity in self.parsed.quantities}
        key = "power" if read <= {*IN_MW} else "energy" if read == {"stored"} else "rule"
        return [(column, _Column, key) for column in self.parsed.columns]

    def _problems(self) -> Iterator[str]:
        if self.each and not any(EACH in one.of and one.name != "use" for one in self.parsed.quantities):
            yield f"each: has no effect, since {self.rule!r} does not say `each`, as on(each) does"
        if self.elapsed_hours and not (
            isinstance(self.every_hours, float) and self.elapsed_hours < self.every_hours
        ):
            yield "elapsed_hours: needs a number of every_hours that is larger"
        if any(self.elapsed_sum) and not self.every_hours:
            yield "elapsed_sum: needs every_hours"


class Limits(NamedTuple):
    """Of a sum. A window aims at the narrower pair, and may go beyond that at a `penalty` for each unit."""

    least: float
    most: float
    aim_least: float
    aim_most: float
    penalty: float = 0.0


class InWindow(Record):
    """What a window finds left of the sums that begin before it or end after it."""

    # By the stretch's first period in the window, and its unit of `each`.
    limits: SkipValidation[dict[str, Limits]] = Field(default_factory=dict)

    @classmethod
    def within(cls, left: dict[str, Limits], /, **keys: Any) -> Self:
        """The limits are no key that is written with a window's case."""
        entry = cls(**keys | {"limits": left})
        entry.model_fields_set.remove("limits")
        return entry

    def given_keys(self) -> dict[str, Any]:
        return super().given_keys() | {"limits": self.limits}


class RuleInWindow(InWindow, TextRule):
    pass


def labelled(rules: Sequence[TextRule]) -> dict[str, TextRule]:
    """By name. A rule that repeats another's text, and has no name, gets a number."""
    seen, found = Counter[str](), {}
    for rule in rules:
        seen[name := str(rule.name)] += 1
        found[name if seen[name] == 1 else f"{name} ({seen[name]})"] = rule
    return found
