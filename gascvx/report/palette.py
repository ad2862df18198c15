"""The colours and the font of the pages and the figures.

Orange is kept for a running compressor and red for what goes wrong. No meaning rests on hue alone:
shapes, patterns and words repeat it, and the ramp changes steadily in lightness.
"""

FONT = "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"

_COLOURS = {  # in the light theme, and in the dark one
    "page": ("#f3f4f6", "#0e1217"),
    "card": ("#ffffff", "#171c23"),
    "ground": ("#f8f9fb", "#12171d"),
    "wash": ("#eef1f5", "#222933"),
    "rule": ("#e1e5eb", "#2c3540"),
    "edge": ("#c3cad4", "#46515f"),
    "grey": ("#98a3b1", "#6b7786"),
    "muted": ("#566372", "#9eaaba"),
    "ink": ("#17202b", "#e8ecf1"),
    "blue": ("#1667b1", "#6cb4f5"),
    "orange": ("#ec8c12", "#f5a53c"),
    "amber": ("#9a5200", "#f5b55e"),
    "green": ("#00735c", "#4ccfae"),
    "purple": ("#8a4bab", "#c79ae6"),
    "red": ("#c2271d", "#ff8a7d"),
}
_RAMP = (  # from low to high; a high value stands out most from the ground
    ("#a9d48a", "#5a4a9e"),
    ("#6fc29b", "#4668b8"),
    ("#3aabb3", "#2f8bbd"),
    ("#218bbd", "#27aab0"),
    ("#2465ad", "#52c596"),
    ("#283f94", "#9fdc7c"),
    ("#1b1b5e", "#eef08a"),
)
_ALL = _COLOURS | {f"ramp-{step}": pair for step, pair in enumerate(_RAMP)}

LIGHT = {name: light for name, (light, _) in _ALL.items()}
DARK = {name: dark for name, (_, dark) in _ALL.items()}
RAMP = [light for light, _ in _RAMP]
SERIES = ("blue", "orange", "green", "purple", "muted", "red")
