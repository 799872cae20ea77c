"""SVG icons of a worker, one for each mood."""

from .palette import CREAM, INK

_BODY = (
    '<path d="M-9 0V-9a9 9 0 0 1 18 0V0Z" fill="currentColor"/>'
    f'<circle cy="-25" r="8" fill="{CREAM}" stroke="currentColor" stroke-width="1.6"/>'
)
_EYES = "M-3-27v.8M3-27v.8"
_FACES = {
    "plain": f"{_EYES}M-2-21.6h4",
    "keen": f"{_EYES}M-3.4-22.6q3.4 3.2 6.8 0",
    "slack": "M-4.4-26.6h2.8M1.6-26.6h2.8M-2-21.2l4-.8",
    "idle": "M-5-26.5q1.7 1.8 3.4 0M1.6-26.5q1.7 1.8 3.4 0M-.6-21.4h1.2M8-37h3.6l-3.6 4h3.6",
    "sly": "M-7-27.5h14M-5-26.3h3.2M1.8-26.3h3.2M-5-25.4h3.2M1.8-25.4h3.2M-2-21q3 .8 5-1.4",
}
_PEN = f'fill="none" stroke="{INK}" stroke-width="1.4" stroke-linecap="round"'

DRAWINGS = "".join(
    f'<g id="ts-{mood}">{_BODY}<path d="{face}" {_PEN}/></g>' for mood, face in _FACES.items()
)
"""Each icon has its feet at the origin. A page defines them once, for `<use>` to refer to."""


def mood_at(effort: float) -> str:
    """The mood of a worker who makes this effort, from 0 to 1."""
    return "keen" if effort > 0.8 else "idle" if effort < 0.2 else "slack"
