"""Members that `Asset` and `Rule` had in a release, and that are hooks now.

A plug-in of that time may override one, or call it on `self` or `super()`. Both keep working.
"""

from functools import partial
from inspect import getattr_static
from pkgutil import resolve_name

# By the hook's name.
FORMER_NAMES = {
    "cost_at_full_output": "cost_per_mwh",
    "cost_premium": "premium",
    "input_warnings": "slips",
    "memory_in_hours": "memory",
    "names_in_tables": "names",
    "port_values": "ports",
    "rating_in": "rating",
    "resource_warnings": "resource_slips",
    "rule_resource_problems": "resource_problems",
    "section_in_window": "in_window",
}
# The hooks that were members of each class, by module. A star marks a property.
_OF_BOTH = (
    ("system.record", "as_typed keys_within"),
    ("system.hooks", "input_warnings"),
    ("model.changes", "*idle_cost_parts"),
)
OF_ASSET = (
    *_OF_BOTH,
    ("system.hooks", "series_problems *cost_at_full_output *own_columns"),
    ("system.asset", "rating_in"),
    ("system.resource_hooks", "*resources_used resource_problems uses at_full_output is_budgeted"),
    ("results.hooks", "port_values columns *initial_state"),
    ("blocks.bare", "keys_for_a_case"),
    ("explain.hooks", "without_costs"),
    ("planners.rolling.hooks", "most_gain ending_at in_window deadlines"),
    ("planners.rolling.hooks", "*is_paced *memory_in_hours *carries_reserve"),
)
OF_RULE = (
    *_OF_BOTH,
    ("system.hooks", "asset_problems"),
    ("system.resource_hooks", "resources rule_resource_problems resource_warnings"),
    ("results.hooks", "names_in_tables *further_columns cost_premium"),
    ("explain.hooks", "least_reserve"),
    ("planners.rolling.hooks", "section_in_window up_reserve_lacking"),
    ("planners.actuals.hooks", "for_kept_part on_actuals"),
)


class FormerMember:
    """Stands for a hook on a record. The class shows no such member, so a key may take its name."""

    def __init__(self, module: str, name: str, is_property: bool) -> None:
        self.module, self.name, self.is_property = module, name, is_property

    def __get__(self, record: object, record_class: type) -> object:
        if record is None:
            raise AttributeError(self.name)
        # The stand-in for a kind that is not installed keeps its keys where Python looks last.
        keys = getattr(record, "model_extra", None) or {}
        if (former := FORMER_NAMES.get(self.name, self.name)) in keys:
            return keys[former]
        hook = resolve_name(f"isles_milp.{self.module}:{self.name}")
        # Python came here, so no class further down answers under the former name.
        answer = partial(hook.ask, (self.name,) if self.name in FORMER_NAMES else (), record)
        return answer() if self.is_property else answer


def add_former_members(record_class: type, hooks: tuple[tuple[str, str], ...]) -> None:
    for module, names in hooks:
        for marked in names.split():
            name = marked.lstrip("*")
            setattr(record_class, FORMER_NAMES.get(name, name), FormerMember(module, name, marked != name))


def is_former(record_class: type, name: str) -> bool:
    return isinstance(getattr_static(record_class, name, None), FormerMember)
