"""Improvement: `improvement(individual, context)` searches near an individual. The memetic loop uses it."""

from fimevo.operators.mutation import unchanged
from fimevo.support.registry import Registry

IMPROVEMENTS = Registry("improvement", ("individual", "context"), {"swaps": unchanged, "none": unchanged})
