"""The terms on which a price today is set against costs in later years."""

from typing import Annotated

from pydantic import Field

from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.values import Count, NonNegative


class Economics(Record):
    discount_rate: Annotated[NonNegative, Field(lt=1), Key("share")]
    """For each year, and real: prices stay as they are today."""
    years: Annotated[Count, Field(le=200)]
    """The project's length, in whole years."""

    def present(self, amount: float, year: float) -> float:
        return float(amount * (1 + self.discount_rate) ** -year)

    @property
    def annuity(self) -> float:
        """The present cost of paying 1 at the end of each year."""
        return sum(self.present(1, year) for year in range(1, self.years + 1))
