"""Derive a compartmental model's R0, equilibria and stability, and check a paper's claims against them."""

from ._core.errors import AnalysisError, EpilibError, InputError, SimulationError
from ._core.model import Model
from ._sbml.read import read_sbml
from ._sbml.write import write_sbml
from ._simulation.simulate import Trajectory, simulate
from ._simulation.sweep import Sweep, sweep

__all__ = [
    "AnalysisError",
    "EpilibError",
    "InputError",
    "Model",
    "SimulationError",
    "Sweep",
    "Trajectory",
    "read_sbml",
    "simulate",
    "sweep",
    "write_sbml",
]
