"""`--plugin MODULE`, which each command that reads a case or a result takes."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated

import typer


def _load(modules: list[str] | None) -> list[str]:
    for module in modules or ():
        from isles_milp.system.registry import load_plugin

        # Last, so that a file in this folder hides no installed package.
        if os.getcwd() not in sys.path:
            sys.path.append(os.getcwd())
        load_plugin(module.removesuffix(".py"))
    return modules or []  # older Typer takes the length of what a list's callback returns


Plugins = Annotated[
    list[str] | None,
    typer.Option(metavar="MODULE", callback=_load, help="Import a module that adds a kind. May be repeated."),
]


def with_plugins(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(*, plugin: object, **options: object) -> None:
        command(**options)

    own = signature(command)
    option = Parameter("plugin", Parameter.KEYWORD_ONLY, default=None, annotation=Plugins)
    vars(run)["__signature__"] = own.replace(parameters=[*own.parameters.values(), option])
    run.__annotations__ = command.__annotations__ | {"plugin": Plugins}
    return run
