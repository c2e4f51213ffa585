"""The memetic search: CEA-FIM's loop with swap search on every child, then a closer look at the best."""

import time

import numpy as np

from fimevo.algorithms.cea import vary
from fimevo.algorithms.run import Run
from fimevo.operators.annealing import anneal
from fimevo.operators.survival import Population, best_first
from fimevo.problems.objectives import Evaluator
from fimevo.problems.problem import Problem

_FINALISTS, _WORK, _HEAT = 3, 6e8, 0.02
_EVOLVING_SHARE = 0.75
"""Of a time limit. The rest is for the finalists."""


def memetic(problem: Problem, run: Run) -> list[int]:
    """CEA-FIM's operators with annealed swaps, for near-optimal seeds."""
    toolbox, settings = run.toolbox, run.toolbox.context.settings.memetic
    population = run.evaluate(toolbox.population(n=run.settings.population))
    run.record(population)
    for generation in run.generations(settings.generations, budget=_EVOLVING_SHARE):
        population = best_first(population)
        offspring = vary(population, toolbox) if generation else map(toolbox.clone, population)
        offspring = run.evaluate(toolbox.improve(child)[0] for child in offspring)
        population = toolbox.survive(population, offspring)
        run.record(population)
    return refine(problem, run, [*run.hall_of_fame, *best_first(population)])


def refine(problem: Problem, run: Run, ranked: Population) -> list[int]:
    """Anneal the best few on many more worlds: by now they differ by less than the noise of the first."""
    context, settings = run.toolbox.context, run.toolbox.context.settings.memetic
    if run._stopped == "callback" or time.perf_counter() > run._deadline():
        return ranked[0]
    if run.toolbox.evaluate is not problem._evaluator:  # A user's own fitness has no finer form.
        return ranked[0]
    finalists = list({frozenset(seeds): seeds for seeds in ranked}.values())[:_FINALISTS]
    nodes = np.union1d(problem._pool(settings.pool), np.ravel(finalists)).astype(np.int32)
    if (finer := problem._finer(settings.worlds, nodes)) is problem._coverage:
        return ranked[0]
    evaluator = Evaluator(finer, problem._objective)
    refined = [anneal(evaluator, seeds, context, _WORK / len(finalists), _HEAT) for seeds in finalists]
    return max(refined, key=evaluator)
