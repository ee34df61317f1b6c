"""Tables, plots and diagrams. They read results, and no computation depends on them."""

from .diagram import flow_diagram
from .plots import plot_trajectory
from .style import colour, use_style

__all__ = ["colour", "flow_diagram", "plot_trajectory", "use_style"]
