"""A rule's text as a tree. Python's parser reads it, and nothing is ever run."""

import ast
import re
import warnings
from collections.abc import Iterator
from functools import lru_cache
from keyword import iskeyword
from typing import NamedTuple, NoReturn

from isles_milp.errors import did_you_mean
from isles_milp.system.limits import LARGEST

LONGEST, DEEPEST = 2000, 20
COUNTS = ("starts", "stops")  # a sum counts these, and multiplies all else by the hours
IN_MW = ("power", "charge", "discharge", "reserve_up", "reserve_down")
QUANTITIES = (*IN_MW, "on", *COUNTS, "stored", "inertia", "use")
EACH = "each"
_SENSES = {ast.LtE: "<=", ast.GtE: ">=", ast.Eq: "=="}
_SIGNS = {"=": "==", "≤": "<=", "≥": ">=", "=<": "<=", "=>": ">=", "×": "*", "·": "*", "−": "-"}
_QUOTED = r"""'[^']*'|"[^"]*\""""
_CUT = "If YAML has cut the rule at a comma, put the whole rule in quotes"


class Quantity(NamedTuple):
    name: str
    of: tuple[str, ...]  # selectors, or for `use` a fuel or a pollutant


class Operation(NamedTuple):
    sign: str  # "+" has any number of operands, and "*" and "/" have two
    operands: tuple["Node", ...]


Node = float | str | Quantity | Operation  # text is the name of a series


class ParsedRule(NamedTuple):
    """`difference` is the left side less the right, which `sense` compares with 0."""

    difference: Node
    sense: str

    @property
    def quantities(self) -> list[Quantity]:
        return list(dict.fromkeys(leaf for leaf in leaves(self.difference) if isinstance(leaf, Quantity)))

    @property
    def columns(self) -> list[str]:
        names = (leaf for leaf in leaves(self.difference) if isinstance(leaf, str) and leaf != "load")
        return list(dict.fromkeys(names))


def leaves(node: Node) -> Iterator[float | str | Quantity]:
    if isinstance(node, Operation):
        yield from (leaf for operand in node.operands for leaf in leaves(operand))
    else:
        yield node


@lru_cache(maxsize=20_000)
def parse(text: str) -> ParsedRule:
    """Raises a ValueError that points at the word."""
    if len(text) > LONGEST:
        raise ValueError(f"has {len(text):,} characters, and the limit is {LONGEST:,}; a tag can shorten it")
    try:
        return _Reader(text).comparison()
    except ValueError as error:
        raise ValueError(f"in {text!r:.120}: {error}") from None


class _Reader:
    def __init__(self, text: str) -> None:
        def plainly(match: re.Match[str]) -> str:
            return " " if match[0].isspace() else _SIGNS.get(match[0], match[0])

        self.text = re.sub(rf"{_QUOTED}|[<>=!]=|=[<>]?|[≤≥×·−]|\s+", plainly, text.strip())

    def comparison(self) -> ParsedRule:
        top = self._tree()
        if isinstance(top, ast.Tuple):
            self._refuse(top.elts[-1], "follows a comma; write a decimal point, and one rule an entry")
        if isinstance(top, ast.BoolOp):
            self._refuse(top.values[1], "is a second comparison; make it a rule of its own")
        if not isinstance(top, ast.Compare):
            raise ValueError(f"it needs <=, >= or == between two sides. {_CUT}")
        if len(top.ops) > 1:
            self._refuse(top.comparators[1], "follows a second comparison; make it a rule of its own")
        if type(top.ops[0]) not in _SENSES:
            between = self.text.encode()[top.left.end_col_offset : top.comparators[0].col_offset]
            raise ValueError(f"{between.decode().strip(' ()')!r} should be <=, >= or ==")
        left, right = self._node(top.left, 0), self._node(top.comparators[0], 0)
        found = ParsedRule(Operation("+", (left, _negative(right))), _SENSES[type(top.ops[0])])
        if not found.quantities:
            raise ValueError("it has no quantity, such as power(wind) or on(thermal)")
        return found

    def _tree(self) -> ast.expr:
        bare = re.sub(_QUOTED, "''", self.text)
        if odd := re.search(r"[#\\%\0]", bare):
            raise ValueError(f"{odd[0]!r} has no place in a rule" + "; write 65% as 0.65" * (odd[0] == "%"))
        if bare.count("(") != bare.count(")"):
            fault = "is not closed" if bare.count("(") > bare.count(")") else "was never opened"
            raise ValueError(f"a bracket {fault}. {_CUT}")
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(self.text, mode="eval").body
        except (SyntaxError, RecursionError, MemoryError) as error:
            if not isinstance(error, SyntaxError) or "too many" in error.msg:
                raise ValueError(f"it is nested more than {DEEPEST} deep") from None
            rest = self.text[error.offset - 1 :] if error.offset else ""
            word = next(filter(iskeyword, re.findall(r"\w+", bare)), None)
            advice = f"put {word!r} in quotes" if word else "write * for times, and odd names in quotes"
            raise ValueError(
                f"it cannot be read from {rest!r:.40}; {advice}" if rest else "it ends too soon"
            ) from None

    def _node(self, node: ast.expr, depth: int) -> Node:
        if depth > DEEPEST:
            self._refuse(node, f"is nested more than {DEEPEST} deep")
        terms = []  # a long sum is no deep one
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            term = self._node(node.right, depth + 1)
            terms.append(_negative(term) if isinstance(node.op, ast.Sub) else term)
            node = node.left
        if terms:
            return Operation("+", (self._node(node, depth + 1), *reversed(terms)))
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                if not number <= LARGEST:
                    self._refuse(node, f"is above the limit of {LARGEST:g}")
                return float(number)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                operand = self._node(node.operand, depth + 1)
                return _negative(operand) if isinstance(node.op, ast.USub) else operand
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                left, right = self._node(node.left, depth + 1), self._node(node.right, depth + 1)
                if isinstance(node.op, ast.Div) and _varies(right):
                    self._refuse(node, "divides by a quantity; multiply both sides by it instead")
                if _varies(left) and _varies(right):
                    self._refuse(node, "is a product of two quantities, and a rule has to be linear")
                return Operation("/" if isinstance(node.op, ast.Div) else "*", (left, right))
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                if name not in QUANTITIES:
                    hint = did_you_mean(name, QUANTITIES) or f"; there are {', '.join(QUANTITIES)}"
                    self._refuse(node.func, f"is no quantity{hint}")
                if not node.args or (name == "use" and len(node.args) > 1):
                    self._refuse(node, "needs one fuel or pollutant" if name == "use" else "selects nothing")
                advice = "is no name; put it in quotes if it is one"
                return Quantity(name, tuple(self._name(one, advice) for one in node.args))
            case ast.Compare():
                self._refuse(node, "is a second comparison; make it a rule of its own")
        return self._name(node, "is not allowed; a rule has numbers, + - * /, series and quantities")

    def _name(self, node: ast.expr, fault: str) -> str:
        if isinstance(node, ast.Name):  # its `id` has been normalised, and may differ from an asset's name
            return self._source(node)
        if not (isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value):
            self._refuse(node, fault)
        return self._source(node)[1:-1]

    def _source(self, node: ast.expr) -> str:
        return self.text.encode()[node.col_offset : node.end_col_offset].decode()

    def _refuse(self, node: ast.expr, fault: str) -> NoReturn:
        raise ValueError(f"{self._source(node)!r:.80} {fault}")


def _negative(node: Node) -> Node:
    return Operation("*", (-1.0, node))


def _varies(node: Node) -> bool:
    return any(isinstance(leaf, Quantity) for leaf in leaves(node))
