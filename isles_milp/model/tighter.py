"""Whether a user's changes to a model can only forbid schedules."""

from math import inf

from pyomo.core import Block, Constraint, Var

from isles_milp.blocks.square import Square


class RowsAndBounds:
    """A model's rows and bounds as built. A square's rows are left out, as the search restates them."""

    def __init__(self, model: Block) -> None:
        rows = model.component_data_objects(Constraint, active=True)
        self._rows = [(row, row.expr) for row in rows if not isinstance(row.parent_block(), Square)]
        self._bounds = [(variable, *_bounds(variable)) for variable in model.component_data_objects(Var)]

    def are_kept(self, model: Block) -> bool:
        """Whether every row is still active and no bound is looser, whatever has been added."""
        active = set(map(id, model.component_data_objects(Constraint, active=True)))
        return all(id(row) in active and row.expr is relation for row, relation in self._rows) and all(
            least <= (now := _bounds(v))[0] and now[1] <= most for v, least, most in self._bounds
        )


def _bounds(variable: Var) -> tuple[float, float]:
    least, most = (variable.value,) * 2 if variable.fixed else variable.bounds
    return -inf if least is None else least, inf if most is None else most
