"""Colours. Hues tell kinds apart and lightness tells neighbours apart, also for the colour-blind."""

INK, MUTED, FAINT = "#1b2430", "#5b6675", "#e3e7ec"
# From the Okabe-Ito set.
BLUE, ORANGE, ALARM = "#0072b2", "#e69f00", "#d55e00"

OF_BLOCKS = ("#9a4a12", "#f5a97f", "#4d2600")  # of users' blocks, and of kinds with no colours
LEVELS = ("#b5d3ee", "#78abd8", "#3a7db8", "#0d4a80")
OFF = "#f1f3f6"
LOADINGS = ("#e9f0f7", *LEVELS[:3], "#8f2d00")
# Which of six shades a few layers take: far apart, and not so dark that a line is lost on them.
_OF_SIX = {1: (3,), 2: (2, 4), 3: (1, 3, 5), 4: (1, 2, 3, 4), 5: (1, 2, 3, 4, 5)}


def colours(shades: tuple[str, ...], layers: int) -> list[str]:
    chosen = _OF_SIX[layers] if len(shades) == 6 and layers in _OF_SIX else range(layers)
    return [shades[k] for k in chosen]
