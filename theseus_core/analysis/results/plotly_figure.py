"""A chart as an ordinary plotly figure, which carries its own question, sentence and legend."""

from textwrap import wrap
from typing import Any

from theseus_core.analysis.charts.chart import Chart, as_text

_LINE = 18
"""The height of a line of the sentence, in pixels."""


def as_figure(chart: Chart, letters: int = 100, height: int = 290) -> Any:
    """A plotly `Figure` with so many `letters` in a line of its sentence."""
    from plotly.graph_objects import Figure

    spec, lines = chart.figure(), wrap(chart.sentence, letters)
    lines += [f"{'✓' if met else '✗'} {text}" for met, text in chart.checks]
    margin, top = spec["layout"]["margin"], 70 + _LINE * len(lines)
    named = any(t.get("name") and t.get("showlegend", True) for t in spec["data"])
    bottom = margin["b"] + (50 if named else 12)
    spec["layout"] |= {
        "template": "none",
        "title": {
            "text": as_text(chart.title),
            "font": {"size": 17, "weight": 700},
            "subtitle": {"text": "<br>".join(map(as_text, lines)), "font": {"size": 13}},
            **{"x": 0, "xref": "container", "y": 1, "yref": "container", "yanchor": "top"},
            "pad": {"l": 12, "t": 24},
        },
        "showlegend": named,
        "legend": {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"},
        "margin": margin | {"l": margin["l"] + 10, "r": 30, "t": top, "b": bottom},
        "height": top + height + bottom,
        "dragmode": "zoom",
        "modebar": {"remove": ["sendChartToCloud", "select", "lasso"]},
    }
    return Figure(spec).update_xaxes(fixedrange=False).update_yaxes(fixedrange=False)
