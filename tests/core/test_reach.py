"""Every estimator against exact enumeration, and against CyNetDiff."""

import networkx as nx
import numpy as np
import pytest
from cynetdiff.utils import networkx_to_ic_model, networkx_to_lt_model
from hypothesis import given
from truth import arcs_of, exact_reach, problems

import fimevo
from fimevo.diffusion.counting import NOBODY, CountingCover
from fimevo.diffusion.coverage import ENTRY_BYTES, Cover
from fimevo.diffusion.focus import focus
from fimevo.diffusion.reverse_sets import reverse_sets
from fimevo.diffusion.shared_worlds import live_arcs
from fimevo.diffusion.simulation import simulate

ARCS = [
    (0, 1, 0.5),
    (0, 2, 0.05),
    (1, 2, 0.4),
    (2, 3, 0.9),
    (3, 1, 0.3),
    (4, 3, 0.08),
    (3, 5, 1),
    (4, 0, 0.02),
]
DIRECTED = nx.DiGraph([(u, v, {"w": w}) for u, v, w in ARCS])
UNDIRECTED = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)])
WORLDS = 40_000


def estimates(problem, seeds):
    cascade, membership = problem._cascade, problem._membership
    reverse = reverse_sets(cascade.backward(), membership, 1e9, WORLDS, 1, 10**9)
    coarse = reverse_sets(cascade.backward(), membership, 1e9, 10, 1, 10**9)
    focused = focus(cascade, membership, coarse, np.array(sorted(seeds), np.int32), 1, 1.0)
    assert problem._coverage.stratified and focused is not coarse
    return {
        "shared worlds": problem._coverage.reach(seeds),
        "reverse sets": reverse.reach(seeds),
        "focus": focused.reach(seeds),
        "simulation": simulate(cascade, membership, seeds, WORLDS, 1).reach,
    }


@pytest.mark.parametrize("hops", [None, 0, 1, 2])
@pytest.mark.parametrize(
    ("graph", "settings"),
    [(graph, {"p": p}) for graph in (DIRECTED, UNDIRECTED) for p in (0.07, 0.4)]
    + [(graph, {"model": model}) for graph in (DIRECTED, UNDIRECTED) for model in ("wc", "lt")]
    + [(DIRECTED, {"model": model, "weight": "w"}) for model in ("ic", "lt")],
)
def test_reach_matches_exact_enumeration(graph, settings, hops):
    alone = {node: f"n{node}" for node in graph}
    problem = fimevo.Problem(graph, alone, k=2, hops=hops, worlds=WORLDS, **settings)
    chances = exact_reach(graph, [0, 4], hops=hops, **settings)
    exact = [chances[int(name[1:])] for name in problem.network.groups]
    for name, reach in estimates(problem, [list(graph).index(node) for node in (0, 4)]).items():
        assert reach[:-1] == pytest.approx(exact, abs=0.016), name
        assert reach[-1] == pytest.approx(reach[:-1].sum()), name


def test_overlapping_groups_and_nodes_in_none_count_once_in_the_spread():
    groups = {0: {"a", "b"}, 1: {"a"}, 2: {"a", "b"}, 3: set(), 4: {"b"}}
    problem = fimevo.Problem(UNDIRECTED, groups, k=1, p=0.4, worlds=WORLDS)
    chance = exact_reach(UNDIRECTED, [1], p=0.4)
    exact = [chance[0] + chance[1] + chance[2], chance[0] + chance[2] + chance[4], sum(chance.values())]
    for name, reach in estimates(problem, [1]).items():
        assert reach == pytest.approx(exact, abs=0.04), name


@pytest.mark.parametrize("hops", [None, 2])
@pytest.mark.parametrize(("model", "p"), [("ic", 0.03), ("ic", 0.2), ("wc", 0.01), ("lt", 0.01)])
def test_spread_matches_cynetdiff(model, p, hops):
    graph = nx.DiGraph(nx.barabasi_albert_graph(150, 3, seed=1))
    attribute = "influence" if model == "lt" else "activation_prob"
    nx.set_edge_attributes(graph, arcs_of(graph, model, p), attribute)
    peer, _ = (networkx_to_lt_model if model == "lt" else networkx_to_ic_model)(graph, rng=1)
    seeds, spreads = [0, 5, 40, 149], []
    peer.set_seeds(seeds)
    for _ in range(4000):
        peer.reset_model()
        peer.advance_until_completion() if hops is None else [peer.advance_model() for _ in range(hops)]
        spreads.append(peer.get_num_activated_nodes())
    problem = fimevo.Problem(graph, ["all"] * 150, k=4, p=p, model=model, hops=hops, worlds=4000)
    expected = pytest.approx(np.mean(spreads), abs=4 * np.std(spreads) * (2 / 4000) ** 0.5)
    assert fimevo.evaluate(problem, seeds, rng=1).spread == expected
    assert problem.reach(seeds).sum() == expected


def test_an_arc_is_live_in_its_share_of_the_worlds():
    problem = fimevo.Problem(nx.complete_graph(30), ["all"] * 30, k=1, p=0.0199)
    live = live_arcs(problem._cascade.forward, 1000, 1)
    counts = np.bitwise_count(live).sum(axis=0)
    assert set(counts) == {19, 20} and counts.mean() == pytest.approx(19.9, abs=0.04)
    together = np.bitwise_count(live[:, 1:] & live[:, :-1]).sum(axis=0)
    assert together.mean() == pytest.approx(1000 * 0.0199**2, rel=0.2)


def test_standard_errors_match_the_scatter_between_runs(karate):
    problem = karate.replace(fresh_worlds=1000, targets={"Mr. Hi": 6, "Officer": 6})
    results = [fimevo.evaluate(problem, [0, 1, 2, 30], rng=rng) for rng in range(100)]
    for key in ("spread", "mf", "dcv", "f", "pof"):
        scatter = np.std([getattr(result, key) for result in results])
        assert np.mean([result.errors[key] for result in results]) == pytest.approx(scatter, rel=0.25), key


@given(problems())
def test_incremental_counts_equal_recounts(problem):
    coverage, rng, n = problem._coverage, np.random.default_rng(0), problem.network.n
    seeds = rng.permutation(n)[: problem.k].tolist()
    cover = CountingCover(coverage, seeds)
    for _ in range(5):
        leaving, others = seeds.pop(0), np.setdiff1d(np.arange(n), seeds)
        recounts = np.array([coverage.reach([*seeds, node]) for node in others.tolist()])
        assert cover.try_swaps(leaving, others) == pytest.approx(recounts)
        assert cover.try_swaps(leaving, np.array([NOBODY]))[0] == pytest.approx(coverage.reach(seeds))
        assert coverage.reach(seeds) + Cover(coverage, seeds).gains(others) == pytest.approx(recounts)
        assert coverage.among(others).reach([0]) == pytest.approx(coverage.reach([others[0]]))
        seeds.append(int(rng.choice(others)))
        cover.remove(leaving)
        cover.add(seeds[-1])


@pytest.mark.parametrize("p", [0.01, 0.12, 1.0])
def test_the_sample_stays_in_its_memory_and_still_measures_reach(p):
    graph, groups = nx.barabasi_albert_graph(3000, 4, seed=1), ["small"] * 60 + ["large"] * 2940
    problem = fimevo.Problem(graph, groups, k=30, p=p, memory=0.002, targets={"small": 1, "large": 1})
    assert not problem._coverage.stratified
    assert 2 * ENTRY_BYTES * len(problem._coverage.words) <= 0.002e9
    seeds = list(range(30))
    result = fimevo.evaluate(problem.replace(fresh_worlds=500), seeds, rng=1)
    assert problem.reach(seeds) == pytest.approx([group.reach for group in result.groups.values()], rel=0.15)


def test_scoring_that_stops_early_says_so_if_it_is_rough(karate, monkeypatch):
    monkeypatch.setattr("fimevo.problems.scores._EFFORT", 10)
    monkeypatch.setattr("fimevo.problems.scores._LARGE", 10)
    result = fimevo.evaluate(karate, [0, 1, 2, 3], rng=1)
    assert result.fresh_worlds == 250 and "standard error above 1%" in result.notes[-1]


def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr("fimevo.support.threads._WORTH_A_THREAD", 0)
    results = []
    for threads in (1, 3):
        monkeypatch.setattr("fimevo.support.threads.thread_count", lambda threads=threads: threads)
        problem = fimevo.Problem(nx.karate_club_graph(), "club", k=4, p=0.2, memory=1e-4)
        results.append(fimevo.solve(problem, rng=1, generations=5))
    assert (results[0].seeds, results[0].groups) == (results[1].seeds, results[1].groups)
