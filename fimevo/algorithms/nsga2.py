"""NSGA-II (Deb et al. 2002) on spread, MF and DCV, with CEA-FIM's operators."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from deap import base, tools

from fimevo.algorithms.cea import vary
from fimevo.algorithms.run import Run
from fimevo.diffusion.coverage import Coverage
from fimevo.operators.annealing import anneal
from fimevo.operators.individual import Individual
from fimevo.problems.measures import Blend
from fimevo.problems.objectives import BlendObjective, Evaluator
from fimevo.problems.problem import Problem

_BRIDGES, _WORK, _HEAT = 30, 1e8, 0.05


class Criteria(base.Fitness):
    weights = (1.0, 1.0, -1.0)


@dataclass(frozen=True)
class Measurer:
    """Spread, MF and DCV on fixed worlds."""

    coverage: Coverage
    measures: tuple[BlendObjective, ...]

    def __call__(self, individual: Sequence[int]) -> tuple[float, ...]:
        reach = self.coverage.reach(individual)
        return tuple(measure(reach) for measure in self.measures)


def nsga2(problem: Problem, run: Run, anchors: list[list[int]]) -> list[Individual]:
    """The seed sets that no other dominates, evolved from `anchors`: good answers for single objectives."""
    toolbox, size = run.toolbox, -(-run.settings.population // 4) * 4  # DEAP's tournament works in fours.
    blends = (Blend(spread=1), Blend(mf=1), Blend(dcv=-1))
    # Neighbours on a front differ by less than the noise of the usual sample.
    coverage = problem._finer(toolbox.context.settings.memetic.worlds)
    measurer = Measurer(coverage, tuple(BlendObjective(b, problem.sizes, problem.targets) for b in blends))

    def measured(seed_sets: list[list[int]]) -> list[Individual]:
        distinct = [Individual(seeds) for seeds in {frozenset(seeds): seeds for seeds in seed_sets}.values()]
        for individual, values in zip(distinct, toolbox.map(measurer, distinct), strict=True):
            individual.fitness = Criteria(values)  # type: ignore[assignment]
        return distinct

    starts = measured(anchors + _bridges(problem, coverage, run, measured(anchors)))
    population = tools.selNSGA2(measured([*starts, *toolbox.population(n=size)]), size, nd="log")
    for _ in run.generations():
        parents = tools.selTournamentDCD((population * size)[:size], size)
        held = set(map(frozenset, population))
        offspring = measured([child for child in vary(parents, toolbox) if frozenset(child) not in held])
        population = tools.selNSGA2(population + offspring, size, nd="log")
    # Crowding may have dropped an anchor.
    return measured([*anchors, *tools.sortNondominated(population, size, first_front_only=True)[0]])


def _bridges(problem: Problem, coverage: Coverage, run: Run, anchors: list[Individual]) -> list[list[int]]:
    """Annealed seeds for random weightings of the three criteria, to fill the space between the anchors."""
    values = np.array([anchor.fitness.wvalues for anchor in anchors])
    ranges = np.maximum(np.ptp(values, axis=0), 1e-3 * np.abs(values).max(axis=0) + 1e-9)
    bridges = []
    for weights in run.rng.dirichlet(np.ones(3), _BRIDGES) / ranges:
        blend = Blend(spread=weights[0], mf=weights[1], dcv=weights[2])
        evaluator = Evaluator(coverage, BlendObjective(blend, problem.sizes, problem.targets))
        bridges.append(anneal(evaluator, max(anchors, key=evaluator), run.toolbox.context, _WORK, _HEAT))
    return bridges
