"""The plots and tables of the public results. plotly is imported when a plot is asked for."""

from functools import partial
from textwrap import wrap
from typing import Any

from theseus_core.analysis.audit.report_card import Audit, audit_chart
from theseus_core.analysis.charts.chart import Chart, as_text
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.sweeps import Sweep
from theseus_core.analysis.sensitivity.two_input_sweeps import TwoInputSweep
from theseus_core.model.common.result_base import VIEWS, Views
from theseus_core.model.discovery.algorithm import Discovery
from theseus_core.model.mechanism.design import Design
from theseus_core.model.simulation.policies import Simulation

from . import plots
from . import result_tables as tables

_LINE = 18
"""The height of a line of the sentence, in pixels."""


def register() -> None:
    """Give each kind of result its `table` and its `plot`."""
    narrow = partial(as_figure, letters=42, height=400)
    VIEWS[Audit] = Views(tables.of_audit, {"audit": audit_chart}, narrow)
    VIEWS[Design] = Views(tables.of_design, plots.DESIGN, as_figure, tables.design_text)
    VIEWS[Discovery] = Views(tables.of_discovery, plots.DISCOVERY, as_figure)
    VIEWS[Simulation] = Views(
        tables.of_simulation, plots.SIMULATION, as_figure, tables.simulation_text
    )
    VIEWS[Sweep] = Views(tables.of_sweep, {"sweep": sweep_chart}, as_figure)
    VIEWS[TwoInputSweep] = Views(tables.of_two_input_sweep, plots.TWO_INPUT_SWEEP, as_figure)


def as_figure(chart: Chart, letters: int = 100, height: int = 290) -> Any:
    """A plotly `Figure` with its own question, legend and sentence, in lines of `letters`."""
    from plotly.graph_objects import Figure

    spec, lines = chart.figure(), wrap(chart.sentence, letters)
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
