"""What the package knows of a kind of asset or rule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pkgutil import resolve_name
from typing import Any, Literal

from isles_milp.system.asset import Asset
from isles_milp.system.record import Record, records_in
from isles_milp.system.rule import Rule

PartName = Literal["record", "block", "check", "review", "explain", "slacks", "view", "hold", "recourse"]
ACTIVATIONS = ("activation_up", "activation_down")
RESERVES = ("reserve_up", "reserve_down")


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A kind of asset, or a rule. Each part is an object, or "module:name" to import it when it is needed.

    name        labels its rows in the schedule
    section     its key in a case
    record      its keys: a subclass of `Asset`, or of `Rule`
    block       its Pyomo block: a subclass of `AssetBlock`, or for a rule a function that adds to the model
    check       its rules again in NumPy, for the verifier. Without one, its rows are taken as reported
    review      a further check of the whole result, which may fill a table of its own
    explain     its part in saying why a case has no schedule
    slacks      for an asset: a function of its entries, which gives those of their rules that may give way
    view        its own figures in the report
    states      unused: the search reads a block's rows
    hold        how its units keep to an earlier plan: a subclass of `HoldPolicy`
    recourse    a function of its blocks, with their offers to the tighter rows for many scenarios
    """

    name: str
    section: str
    record: type[Asset] | type[Rule] | str
    block: object
    check: object = None
    review: object = None
    explain: object = None
    slacks: object = None
    view: object = None
    states: object = None
    hold: object = None
    recourse: object = None
    # An asset's cells in the schedule, or a rule's in the system table, that must be filled or may be.
    filled: tuple[str, ...] = ("power", "cost")
    optional: tuple[str, ...] = ("on", "energy", *RESERVES, *ACTIVATIONS)
    planned: tuple[str, ...] = ()  # the columns that are the same in every scenario
    modes: tuple[str, ...] = ()  # what its `mode` column may hold, with that for off first
    may_miss: tuple[str, ...] = ("owed",)  # the rules of an asset's check that its slacks ease on actuals
    # Its look. A kind with no colours shares those of users' blocks.
    plural: str = ""
    tag: str = ""  # follows an asset's name in a legend
    colours: tuple[str, ...] = ()
    cost_parts: Mapping[str, str] = field(default_factory=dict)  # the label of each

    def part(self, name: PartName) -> Any:
        given = getattr(self, name)
        return resolve_name(given) if isinstance(given, str) else given

    @cached_property
    def keys(self) -> type[Asset] | type[Rule]:
        return self.part("record")

    @property
    def is_rule(self) -> bool:
        return issubclass(self.keys, Rule)

    @property
    def only_key(self) -> str | None:
        return self.keys.only_key if issubclass(self.keys, Rule) else None

    @cached_property
    def entry(self) -> type[Record] | None:
        """The record of each entry, if its section is a list."""
        if self.only_key is None:
            return None if self.is_rule else self.keys
        return next(iter(records_in(self.keys.model_fields[self.only_key].annotation)), None)

    def rule_of(self, section: object) -> Rule:
        """The rule's record, from the value that a case has under its section."""
        rule = self.keys.model_construct(None, **{self.only_key: section}) if self.only_key else section
        assert isinstance(rule, Rule)
        return rule
