"""Theseus: paying a crowd by peer agreement, so that truth discovery gets good readings.

After Jin, Su and Nahrstedt, "Theseus: Incentivizing Truth Discovery in Mobile Crowd Sensing
Systems", 2017. The names below, `dashboard.Dashboard` and `labs.check` are the public API.
"""

from . import rivals
from .analysis import results as _results
from .analysis.audit.audit import audit
from .analysis.audit.report_card import Audit
from .analysis.paper.theorems import check_theorems
from .analysis.sensitivity.sweeps import Sweep, sweep
from .analysis.sensitivity.tradeoff import cheapest
from .model.common.errors import InputError
from .model.discovery.algorithm import Discovery, discover
from .model.mechanism.design import Design, design
from .model.scenario import Scenario
from .model.simulation.policies import Simulation, simulate
from .version import __version__

__all__ = [
    "Audit",
    "Design",
    "Discovery",
    "InputError",
    "Scenario",
    "Simulation",
    "Sweep",
    "__version__",
    "audit",
    "cheapest",
    "check_theorems",
    "design",
    "discover",
    "rivals",
    "simulate",
    "sweep",
]

_results.register()
