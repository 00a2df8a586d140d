"""A record of a model as it was built, by which edits that a result could not show are found."""

from pyomo.core import Block, Expression, Var
from pyomo.core.expr.compare import compare_expressions

from isles_milp.blocks.device import DeviceData, blocks_of
from isles_milp.blocks.lazy import OneWay
from isles_milp.blocks.rule import RuleBlock
from isles_milp.blocks.square import Square
from isles_milp.errors import UsageError
from isles_milp.model.tighter import RowsAndBounds


class AsBuilt:
    """The parts of a model that must stay as they are, since the result is worked out from the case."""

    def __init__(self, model: Block) -> None:
        inner = (block for device in blocks_of(model, DeviceData) for block in device.block_data_objects())
        # Without its direction binaries a store is only less restricted, which the verifier judges.
        self.blocks = {block.name: block for block in inner if not isinstance(block, OneWay)}
        rules = blocks_of(model, RuleBlock)
        self.blocks |= {
            rule.name: rule for rule in rules if any(rule.second_costs()) or hasattr(rule, "cost")
        }
        self.integers = [v for v in model.component_data_objects(Var) if v.is_integer()]
        self.expressions = list(model.component_data_objects(Expression))
        self.rows_and_bounds = RowsAndBounds(model)
        self.renew()

    def renew(self) -> None:
        """Take note of what the package itself has restated."""
        self.blocks = {name: block for name, block in self.blocks.items() if block.active}
        self.expressions = [e for e in self.expressions if not isinstance(e.parent_block(), Square)]
        self.bodies = [expression.expr for expression in self.expressions]

    def refuse_edits(self, model: Block) -> None:
        for name, block in self.blocks.items():
            if block.model() is not model or not block.active:
                raise UsageError(
                    f"{name} was deactivated or deleted, but the result needs every part of the case. "
                    "Fix its variables at 0, or build() the case without it"
                )
        for variable in self.integers:
            if not variable.is_integer():
                raise UsageError(
                    f"{variable.name} is not an integer any more, and a schedule needs whole units. For the "
                    "relaxation, call complete(model) and hand it to a Pyomo solver"
                )

    def refuse_new_sums(self) -> None:
        for expression, body in zip(self.expressions, self.bodies, strict=True):
            if expression.expr is not body and not compare_expressions(expression.expr, body):
                raise UsageError(
                    f"{expression.name} was changed, and the objective must stay the total cost. "
                    "To add a cost, power or reserve, add a Device with that port"
                )
