"""The plots and tables of the public results. plotly is imported when a plot is asked for."""

from functools import partial

from theseus_core.analysis.audit.report_card import Audit, audit_chart
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.sweeps import Sweep
from theseus_core.analysis.sensitivity.two_input_sweeps import TwoInputSweep
from theseus_core.model.common.result_base import VIEWS, Views
from theseus_core.model.discovery.algorithm import Discovery
from theseus_core.model.mechanism.design import Design
from theseus_core.model.simulation.policies import Simulation

from . import discovery_plots as data
from . import model_plots as model
from . import result_tables as tables
from .plotly_figure import as_figure


def register() -> None:
    """Give each kind of result its `table` and its `plot`."""
    narrow = partial(as_figure, letters=42, height=400)
    VIEWS[Audit] = Views(tables.of_audit, {"audit": audit_chart}, narrow)
    VIEWS[Design] = Views(tables.of_design, model.DESIGN, as_figure, tables.design_text)
    VIEWS[Discovery] = Views(tables.of_discovery, data.DISCOVERY, as_figure)
    VIEWS[Simulation] = Views(
        tables.of_simulation, model.SIMULATION, as_figure, tables.simulation_text
    )
    VIEWS[Sweep] = Views(tables.of_sweep, {"sweep": sweep_chart}, as_figure)
    VIEWS[TwoInputSweep] = Views(tables.of_two_input_sweep, model.TWO_INPUT_SWEEP, as_figure)
