"""A hook is a question that the package asks of a record, and that only some kinds have an answer to.

It is a function, declared with `@hook` in the package that asks, and its body is the default answer. A kind
answers with a method, property or class variable of the same name on its record. That is looked up on the
class, where no key is, so a key may bear the name of any hook.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from isles_milp.system.former_members import FORMER_NAMES, FormerMember

_Record = TypeVar("_Record")
_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
_NO_MEMBER = object()


class Hook(Generic[_Record, _Arguments, _Answer]):
    def __init__(self, default: Callable[Concatenate[_Record, _Arguments], _Answer]) -> None:
        self.default, self.name, self.__doc__ = default, default.__name__, default.__doc__
        self._names = (self.name, FORMER_NAMES.get(self.name, self.name))

    def __call__(self, record: _Record, /, *args: _Arguments.args, **keywords: _Arguments.kwargs) -> _Answer:
        return self.ask(self._names, record, *args, **keywords)

    def is_answered_by(self, record: Any) -> bool:
        return _member(self._names, record.__class__) is not _NO_MEMBER

    def ask(self, names: tuple[str, ...], record: Any, /, *args: Any, **keywords: Any) -> Any:
        """The answer of the nearest class that has a member of one of these names."""
        member: Any = _member(names, record.__class__)
        if member is _NO_MEMBER:
            return self.default(record, *args, **keywords)
        value = member.__get__(record, type(record)) if hasattr(member, "__get__") else member
        return value(*args, **keywords) if callable(value) else value


hook = Hook


@cache
def _member(names: tuple[str, ...], record_class: type) -> object:
    members = (vars(base)[name] for base in record_class.__mro__ for name in names if name in vars(base))
    return next((member for member in members if not isinstance(member, FormerMember)), _NO_MEMBER)
