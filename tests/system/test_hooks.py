"""A type checker cannot see that a kind's method answers a hook, so a misspelt one is found here."""

from importlib import import_module
from inspect import signature
from pathlib import Path

import isles_milp as im
from isles_milp.system.hook import Hook
from isles_milp.system.record import records_within
from isles_milp.system.registry import kinds

ROOT = Path(im.__file__).parent
ONLY_PLUG_INS_ANSWER = {"section_in_window", "assets_read", "ending_at"}


def test_each_hook_is_answered_by_some_kind_and_with_its_own_arguments():
    files = [path for path in ROOT.rglob("*.py") if "\n@hook\n" in path.read_text("utf-8")]
    modules = [import_module(".".join(path.relative_to(ROOT.parent).with_suffix("").parts)) for path in files]
    hooks = {one for module in modules for one in vars(module).values() if isinstance(one, Hook)}
    records = records_within(im.Case, *(kind.keys for kind in kinds()))
    assert len({hook.name for hook in hooks}) == len(hooks) > 30
    for hook in hooks:
        base = next(iter(signature(hook.default).parameters.values())).annotation
        members = [getattr(record, hook.name, None) for record in records if issubclass(record, base)]
        assert any(members) or hook.name in ONLY_PLUG_INS_ANSWER, hook.name
        for method in filter(callable, members):
            assert list(signature(method).parameters)[1:] == list(signature(hook.default).parameters)[1:]
