"""What a new kind of asset or rule is written with. See docs/plugins.md."""

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.lazy import OneWay
from isles_milp.blocks.square import Square
from isles_milp.system.asset import Asset, Reach, Store
from isles_milp.system.key import Key
from isles_milp.system.rule import Read, Rule
from isles_milp.system.values import (
    Efficiency,
    NonNegative,
    Number,
    Positive,
    Prices,
    Series,
    Share,
    Switches,
)
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Rows, Tables, earlier, last_period

__all__ = [
    "Asset",
    "AssetBlock",
    "Checked",
    "Efficiency",
    "Findings",
    "Key",
    "NonNegative",
    "Number",
    "OneWay",
    "Positive",
    "Prices",
    "Reach",
    "Read",
    "Rows",
    "Rule",
    "Series",
    "Share",
    "Square",
    "Store",
    "Switches",
    "Tables",
    "earlier",
    "last_period",
]
