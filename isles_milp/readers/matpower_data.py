"""The matrices of a MATPOWER case file, read as data. A file that would have to be run is refused."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from isles_milp.errors import CaseError
from isles_milp.readers.matlab_text import Statement, statements

MATRICES = ("bus", "branch", "dcline")

_HEADER = re.compile(r"function\b\s*(?:(\w+)\s*=|\[\s*(\w+)\s*\]\s*=)?")
_ASSIGNMENT = re.compile(r"(\w+)(?:\s*\.\s*(\w+))?([^=]*)=(?!=)\s*(.*)", re.DOTALL)
_HARMLESS = re.compile(r"define_constants|clear(\s+all)?|clc|\[[\w\s,~]*\]\s*=\s*idx_\w+")
_CONTROL = re.compile(r"(if|for|parfor|while|switch|try)\b")
_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|inf|nan)", re.IGNORECASE | re.ASCII)
_SAVE_IT = "The file is never run; in MATPOWER, savecase('plain.m', loadcase(...)) writes it as plain data"


class MatrixRow(NamedTuple):
    line: int
    values: list[float]


def read_matrices(source: str) -> dict[str, list[MatrixRow]]:
    """Fields of the case's struct (version 2 of the format), or bare variables (version 1)."""
    struct = "mpc"
    fields: dict[str, Statement] = {}
    variables: dict[str, Statement] = {}
    for position, statement in enumerate(statements(source)):
        text = statement.text
        if header := _HEADER.match(text):
            if position:
                break
            struct = header[1] or header[2] or struct
        elif text in ("return", "end", "endfunction"):
            break
        elif not _HARMLESS.fullmatch(text):
            assignment = None if _CONTROL.match(text) else _ASSIGNMENT.fullmatch(text)
            if assignment is None:
                raise _needs_running(statement)
            variable, field, index, value = assignment.groups()
            found, name = (fields, field) if variable == struct else (variables, variable)
            if name is None and (fields or not re.fullmatch(r"struct(\(\s*\))?|\[\s*\]", value)):
                raise _needs_running(statement)
            if name in MATRICES and not (found is variables and fields):
                if index.strip() or not re.fullmatch(r"\[[^\[\]]*\]", value):
                    raise _needs_running(statement)
                found[name] = Statement(
                    statement.line + text.count("\f", 0, assignment.start(4)), value[1:-1]
                )
    return {name: list(_rows(name, matrix)) for name, matrix in (fields or variables).items()}


def _needs_running(statement: Statement) -> CaseError:
    shown = " ".join(statement.text.split())
    shown = shown if len(shown) <= 60 else shown[:57] + "..."
    return CaseError(
        f"line {statement.line}: `{shown}` is no plain data, and may change the grid. {_SAVE_IT}"
    )


def _rows(name: str, matrix: Statement) -> Iterator[MatrixRow]:
    line, width = matrix.line, None
    for source_line in matrix.text.split("\n"):
        for row in source_line.split(";"):
            if cells := row.replace(",", " ").split():
                if faulty := next((cell for cell in cells if not _NUMBER.fullmatch(cell)), None):
                    raise CaseError(f"line {line}: {name}: {faulty[:40]!r} is not a plain number. {_SAVE_IT}")
                width = width or len(cells)
                if len(cells) != width:
                    raise CaseError(
                        f"line {line}: {name}: has {len(cells)} numbers, and the first row has {width}"
                    )
                yield MatrixRow(line, [float(cell.lower().replace("d", "e")) for cell in cells])
            line += row.count("\f")
        line += 1
