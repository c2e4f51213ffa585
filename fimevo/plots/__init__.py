"""Figures, made without pyplot and without a global style."""

from fimevo.plots.network import plot_network
from fimevo.plots.results import plot_convergence, plot_front, plot_reach

__all__ = ["plot_convergence", "plot_front", "plot_network", "plot_reach"]
