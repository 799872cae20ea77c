"""Theseus: paying a crowd by peer agreement, so that truth discovery gets good readings.

After Jin, Su and Nahrstedt, "Theseus: Incentivizing Truth Discovery in Mobile Crowd Sensing
Systems", 2017. The names below, and `dashboard.Dashboard`, are the public API.
"""

from .basics import InputError
from .discovery.algorithm import Discovery, discover
from .experiments.simulation import Simulation, simulate
from .experiments.sweeps import Sweep, sweep
from .experiments.theorems import check_theorems
from .mechanism.blueprint import Design, design
from .scenario import Scenario

__all__ = [
    "Design",
    "Discovery",
    "InputError",
    "Scenario",
    "Simulation",
    "Sweep",
    "check_theorems",
    "design",
    "discover",
    "simulate",
    "sweep",
]
