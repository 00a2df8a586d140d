"""Colours that share a figure differ by 10 or more in CIELAB, for every kind of colour vision."""

from itertools import chain, combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from isles_milp.report import palette
from isles_milp.system.registry import kinds

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISION = {
    "usual": np.eye(3),
    "protan": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deutan": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.01182, 0.04294, 0.968881],
    ],
    "tritan": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.3039],
    ],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
TOGETHER = {
    "stacks": list(chain(*(kind.colours for kind in kinds()), palette.OF_BLOCKS)),
    "commitment": [palette.OFF, *palette.LEVELS, palette.ORANGE],
    "loadings": palette.LOADINGS,
    "lines": [palette.BLUE, palette.ORANGE, palette.ALARM, palette.INK],
}


def seen(colour, vision):
    rgb = np.array(to_rgb(colour))
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = TO_XYZ @ (np.array(VISION[vision]) @ linear).clip(0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
@pytest.mark.parametrize("figure", TOGETHER)
def test_colours_can_be_told_apart(figure, vision):
    pairs = combinations(TOGETHER[figure], 2)
    assert [(a, b) for a, b in pairs if np.linalg.norm(seen(a, vision) - seen(b, vision)) < 10] == []
