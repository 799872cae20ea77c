"""The plots and tables of the public results. plotly is imported when a plot is asked for."""

from theseus_core.analysis.audit.report_card import Audit
from theseus_core.analysis.sensitivity.sweeps import Sweep
from theseus_core.analysis.sensitivity.two_input_sweeps import TwoInputSweep
from theseus_core.model.common.result_base import VIEWS, Views
from theseus_core.model.discovery.algorithm import Discovery
from theseus_core.model.mechanism.design import Design
from theseus_core.model.simulation.policies import Simulation

from . import discovery_plots as data
from . import model_plots as model
from . import result_tables as columns
from . import summaries


def register() -> None:
    """Give each kind of result its `table` and its `plot`."""
    VIEWS[Audit] = Views(columns.of_audit, model.AUDIT)
    VIEWS[Design] = Views(
        columns.of_design, model.DESIGN, summaries.of_design, summaries.design_html
    )
    VIEWS[Discovery] = Views(columns.of_discovery, data.DISCOVERY)
    VIEWS[Simulation] = Views(
        columns.of_simulation, model.SIMULATION, summaries.of_simulation, summaries.simulation_html
    )
    VIEWS[Sweep] = Views(columns.of_sweep, model.SWEEP)
    VIEWS[TwoInputSweep] = Views(columns.of_two_input_sweep, model.TWO_INPUT_SWEEP)
