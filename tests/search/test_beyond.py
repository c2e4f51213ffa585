"""The memetic search, the bound and the front, against brute force."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import brute_force, feasible_sets, problems

import fimevo
from fimevo.bounds import upper_bound

QUICK = {"work": 0.1, "generations": 2}


def evenness(reach, problem):
    return reach.sum() - 3 * np.ptp(reach / problem.sizes)


@settings(max_examples=30)
@given(problems(), st.sampled_from(["f", "mf", "dcv", "spread", "welfare", evenness]))
def test_memetic_finds_the_optimum(problem, objective):
    problem = problem.replace(objective=objective)
    result = fimevo.solve(problem, "memetic", rng=1, population=4, memetic=QUICK | {"worlds": 0})
    assert problem._evaluator(result.seeds)[0] == pytest.approx(brute_force(problem))


def test_refining_on_more_worlds_undoes_overfitting(karate):
    rough, judge = karate.replace(worlds=4, k=3), karate.replace(worlds=50_000, k=3)
    rough = rough.replace(targets=dict(zip(judge.network.groups, judge.targets, strict=True)))
    plain, refined = (
        fimevo.solve(rough, "memetic", rng=1, memetic=QUICK | {"worlds": n}) for n in (0, 16_384)
    )
    assert judge._evaluator(plain.seeds) < judge._evaluator(refined.seeds)
    assert judge._evaluator(refined.seeds)[0] == pytest.approx(brute_force(judge), abs=0.002)


def test_memetic_beats_cea_and_greedy_on_a_pool_of_a_large_network():
    graph, groups = nx.barabasi_albert_graph(3000, 3, seed=1), ["early"] * 2400 + ["late"] * 600
    problem = fimevo.Problem(graph, groups, k=10, p=0.02, memory=0.01, required=[7], forbidden=[0])
    memetic = fimevo.solve(problem, "memetic", rng=1, memetic=QUICK | {"pool": 100})
    assert not problem._coverage.stratified and 7 in memetic.seeds and 0 not in memetic.seeds
    assert memetic.f > max(fimevo.solve(problem, name, rng=1).f for name in ("cea", "greedy"))


def test_memetic_repeats_unless_a_clock_stops_it(karate):
    a, b = (fimevo.solve(karate, "memetic", rng=1, memetic=QUICK) for _ in range(2))
    assert (a.seeds, a.history, a.stopped) == (b.seeds, b.history, None)
    timed = fimevo.solve(karate, "memetic", rng=1, time_limit=0.2)
    assert timed.stopped == "time_limit" and "the clock stopped it" in timed.notes[0]


def test_an_interrupted_search_returns_its_best(karate):
    def interrupt(run):
        if len(run.logbook) == 2:
            raise KeyboardInterrupt

    result = fimevo.solve(karate, "memetic", rng=1, callback=interrupt)
    assert result.stopped == "interrupt" and not result.repeatable
    assert karate._evaluator(result.seeds)[0] == result.history[-1]["best"]


@given(problems(), st.sampled_from([0, 0.3, 0.5, 1]))
def test_the_bound_is_above_brute_force_and_close_to_it(problem, weight):
    problem = problem.replace(lambda_=weight)
    seeds, best = next(feasible_sets(problem)), brute_force(problem)
    bound, gap = upper_bound(problem, seeds, 30)
    assert best <= bound <= best + 0.003
    assert gap == pytest.approx(bound - problem._evaluator(seeds)[0])


@given(problems(), st.sampled_from([1e-9, 0.002, 0.01, 30]))
def test_the_bound_holds_whenever_it_stops_and_whatever_it_leaves_out(problem, seconds):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fimevo.bounds.offers._POOL", 1)
        patch.setattr("fimevo.problems.problem._POOL_PER_SEAT", 0)
        patch.setattr("fimevo.bounds.branching._MOST_OVERLAPS", 2)
        assert upper_bound(problem, next(feasible_sets(problem)), seconds)[0] >= brute_force(problem)


def test_any_seeds_get_a_bound_but_only_on_f(karate):
    result = fimevo.evaluate(karate.replace(k=2), [11, 12], bound=True)
    assert result.bound == pytest.approx(brute_force(karate.replace(k=2)), abs=0.001) and result.gap > 0.1
    with pytest.raises(fimevo.NotApplicableError, match="objective welfare"):
        fimevo.solve(karate.replace(objective="welfare"), bound=True)


def test_the_front_is_undominated_repeats_and_holds_the_optimum_at_each_lambda(karate, tmp_path):
    problem = karate.replace(k=3, worlds=20_000, required=[5])
    front, again = (
        fimevo.tradeoff(problem, rng=1, generations=8, population=18, memetic=QUICK) for _ in range(2)
    )
    assert front.points == again.points and all(5 in point.seeds for point in front.points)
    values = np.array([(point.spread, point.mf, -point.dcv) for point in front.points])
    assert len(values) > 1 and (values[:, None] >= values).all(axis=2).sum() == len(values)
    assert min(point.pof for point in front.points) < 1.01
    for weight in (0, 0.5, 1):
        weighted = problem.replace(lambda_=weight)
        assert weighted._evaluator(front.best(weight).seeds)[0] == pytest.approx(
            brute_force(weighted), abs=0.004
        )
    front.save(tmp_path / "front.json")
    assert fimevo.Front.load(tmp_path / "front.json").to_json() == front.to_json()
