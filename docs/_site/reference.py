"""The reference from the code, in place of the lines `<!-- commands -->` and `<!-- names of MODULE -->`."""

import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import typer
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

from isles_milp.cli.app import app as isles

# The members that a release promises. The classes have others, for the package's own use.
MEMBERS = {
    "Case": "replace periods dt units timeline tree by_period by_scenario",
    "Result": "status objective bound gap costs verified save to_pypsa",
    "Timeline": "nodes tree at_nodes by_period by_scenario",
    "Asset": "replace reach store state_after",
    "AssetBlock": "build",
    "Rule": "reads",
    "Findings": "about at_most at_least equal",
    "Rows": "key",
}
HANDED_TO_THE_USER = ("Result", "Findings", "Rows", "Tables", "AssetBlock")
KEYS_IN = {
    "isles_milp": "case-format.md",
    "isles_milp.scenarios": "stochastic.md#sample",
    "isles_milp.plugin": "plugins.md#the-record",
}


def table(*rows: tuple[str, ...]) -> str:
    header, *body = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows]
    return "\n".join([header, "|---" * len(rows[0]) + "|", *body])


def paragraphs(docstring: str | None) -> Iterator[str]:
    """One that lists arguments in two columns becomes a table. Any other layout is kept as it is."""
    for text in inspect.cleandoc(docstring or "").split("\n\n"):
        if re.match(r"\w+  +\S", text):
            rows = [line.split(maxsplit=1) for line in re.sub(r"\n +", " ", text).splitlines()]
            yield table(("Name", "Meaning"), *((f"`{name}`", meaning) for name, meaning in rows))
        else:
            yield f"```text\n{text}\n```" if "  " in text else text


def commands(command: Any, parent: typer.Context | None = None) -> Iterator[str]:
    context = typer.Context(command, parent, command.name or "isles")
    yield f"## `{context.command_path}`"
    yield f"```text\n{' '.join([context.command_path, *command.collect_usage_pieces(context)])}\n```"
    yield from paragraphs(command.help)
    helps = filter(None, (parameter.get_help_record(context) for parameter in command.params))
    if rows := [(f"`{name}`", re.sub(r"[*_<\[]", r"\\\g<0>", meaning)) for name, meaning in helps]:
        yield table(("Argument or option", "Meaning"), *rows)
    for inner in getattr(command, "commands", {}).values():
        yield from commands(inner, context)


def signature(function: Any) -> str:
    """Without the types, most of which are names from inside the package."""
    has_init = inspect.isclass(function) and not issubclass(function, tuple)
    whole = inspect.signature(function.__init__ if has_init else function)
    bare = [one.replace(annotation=one.empty) for one in whole.parameters.values() if one.name != "self"]
    return str(inspect.Signature(bare))


def entry(role: str, heading: str, *body: str) -> str:
    fence = "`" * (5 if role == "class" else 4)
    return "\n\n".join([f"{fence}{{py:{role}}} {heading}", *body, fence])


def members(cls: type) -> Iterator[str]:
    for name in MEMBERS.get(cls.__name__, "").split():
        member = inspect.getattr_static(cls, name)
        if inspect.isfunction(member):
            yield entry("method", name + signature(member), *paragraphs(member.__doc__))
        else:
            yield entry("property", name, *paragraphs(member.__doc__))


def names(module_name: str) -> Iterator[str]:
    module = import_module(module_name)
    yield f"```{{py:module}} {module_name}\n```"
    for name in sorted(module.__all__, key=lambda name: (name != "solve", name[0].isupper(), name)):
        item = getattr(module, name)
        if inspect.isfunction(item):
            yield entry("function", name + signature(item), *paragraphs(item.__doc__))
        elif inspect.isclass(item) and hasattr(item, "model_fields"):
            summary, page = next(paragraphs(item.__doc__)).split(". ")[0].rstrip("."), KEYS_IN[module_name]
            yield entry("class", f"{name}(**keys)", f"{summary}. See [its keys]({page}).", *members(item))
        elif inspect.isclass(item) and issubclass(item, Exception):
            yield entry("exception", name, *paragraphs(item.__doc__))
        elif inspect.isclass(item):
            arguments = "" if name in HANDED_TO_THE_USER else signature(item)
            yield entry("class", name + arguments, *paragraphs(item.__doc__), *members(item))
        elif not inspect.ismodule(item):
            yield entry("data", name, "A type for [a record's key](plugins.md#the-record).")


def fill(app: Sphinx, name: str, source: list[str]) -> None:
    def made(line: re.Match[str]) -> str:
        return "\n\n".join(names(line[1]) if line[1] else commands(typer.main.get_command(isles)))

    source[0] = re.sub(r"^<!-- (?:commands|names of (\S+)) -->$", made, source[0], flags=re.MULTILINE)


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill)
    app.add_lexer("csv", TextLexer)
