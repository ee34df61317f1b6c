"""Derive a compartmental model's R0, equilibria and stability, and check a paper's claims against them."""

from ._analysis.assumptions import assumptions
from ._analysis.bifurcation import Bifurcation, bifurcation
from ._analysis.branches import Branches, branches
from ._analysis.disease_free import disease_free
from ._analysis.equilibria import Equilibria, Equilibrium, equilibria
from ._analysis.formulas import EndemicFormulas, endemic_formulas
from ._analysis.next_generation import NextGeneration, next_generation
from ._analysis.reproduction import r0, sensitivity
from ._analysis.stability import characteristic_polynomial, jacobian, routh_hurwitz
from ._analysis.threshold import critical_value
from ._core.errors import AnalysisError, EpilibError, InputError, SimulationError
from ._core.model import Model
from ._sbml.read import read_sbml
from ._sbml.write import write_sbml
from ._simulation.simulate import Trajectory, simulate
from ._simulation.sweep import Sweep, sweep

__all__ = [
    "AnalysisError",
    "Bifurcation",
    "Branches",
    "EndemicFormulas",
    "EpilibError",
    "Equilibria",
    "Equilibrium",
    "InputError",
    "Model",
    "NextGeneration",
    "SimulationError",
    "Sweep",
    "Trajectory",
    "assumptions",
    "bifurcation",
    "branches",
    "characteristic_polynomial",
    "critical_value",
    "disease_free",
    "endemic_formulas",
    "equilibria",
    "jacobian",
    "next_generation",
    "r0",
    "read_sbml",
    "routh_hurwitz",
    "sensitivity",
    "simulate",
    "sweep",
    "write_sbml",
]
