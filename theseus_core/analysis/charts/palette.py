"""Every colour of the project, for charts and, as CSS variables, for pages.

The first five come from the Okabe-Ito palette, darkened so that they can be read as text.
"""

BLUE, ORANGE, PURPLE, GREEN, RED = "#0072b2", "#b87400", "#a3478a", "#007a5e", "#c0392b"
INK, GREY, SILVER, GRID = "#1d2733", "#66707c", "#98a2ad", "#e9edf1"
NAVY, CREAM = "#14324a", "#fff6e5"

_CSS_COLOURS = {
    # Marks in pictures
    "blue": BLUE,
    "orange": ORANGE,
    "purple": PURPLE,
    "green": GREEN,
    "red": RED,
    "grey": GREY,
    "silver": SILVER,
    # Text, dark enough for the tinted backgrounds too
    "ink": INK,
    "soft": "#525d6a",
    "navy": NAVY,
    "link": "#0068a3",
    "good": "#006b52",
    "warning": "#7d5000",
    "bad": "#b02e21",
    # Lines
    "grid": GRID,
    "line": "#d5dce3",
    "border": "#7b8794",
    "focus": "#e69f00",
    # Backgrounds
    "paper": "#f3f6f9",
    "cream": CREAM,
    "highlight": "#ffe2a8",
    "blue-tint": "#e4f0f8",
    "green-tint": "#e3f4ee",
    "orange-tint": "#fff3d6",
    "purple-tint": "#f1d3e6",
    "red-tint": "#fde8e5",
}

_VARIABLES = "".join(f"--{name}:{colour};" for name, colour in _CSS_COLOURS.items())
CSS_VARIABLES = f":where(:root){{color-scheme:only light;{_VARIABLES}}}"
"""A page includes this rule, and then writes `var(--blue)`. No browser darkens it by itself."""


def tint(colour: str, opacity: float) -> str:
    """A see-through version of a hex colour."""
    red, green, blue = (int(colour[i : i + 2], 16) for i in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def pale(colour: str, strength: float) -> str:
    """An opaque colour that looks as the tint does on white."""
    channels = (255 - strength * (255 - int(colour[i : i + 2], 16)) for i in (1, 3, 5))
    return "#" + "".join(f"{round(channel):02x}" for channel in channels)
