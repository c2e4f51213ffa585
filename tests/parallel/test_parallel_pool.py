import json
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import psutil
import pytest
from deap import base, creator
from parallel_probes import members, started, wait_until

import fimevo
from fimevo.parallel import default_map, open_map, open_tasks, seconds_preparing
from fimevo.support.threads import thread_count


def karate(**settings):
    return fimevo.Problem(nx.karate_club_graph(), "club", **{"k": 4, "p": 0.1} | settings)


def outcome(result):
    return result.seeds, result.f, result.objective, result.spread, result.history


@pytest.fixture(scope="module")
def pool():
    with open_map(2) as pool:
        yield pool


def test_a_pool_gives_the_serial_result_and_leaves_no_worker():
    before = set(psutil.Process().children())
    serial, pooled = (fimevo.solve(karate(), rng=1, generations=20, workers=n) for n in (1, 2))
    assert outcome(pooled) == outcome(serial)
    assert all("resource_tracker" in str(p.cmdline()) for p in set(psutil.Process().children()) - before)


def test_any_executors_map_serves():
    with ThreadPoolExecutor(2) as executor:
        threaded = fimevo.solve(karate(), rng=1, generations=20, map=executor.map)
        with pytest.raises(fimevo.InputError, match=r"executor\.map"):
            fimevo.solve(karate(), map=executor)
    assert outcome(threaded) == outcome(fimevo.solve(karate(), rng=1, generations=20))


def test_two_problems_never_mix(pool):
    evaluators = [fimevo.make_toolbox(karate(p=p)).evaluate for p in (0.05, 0.1, 0.2, 0.3)]
    individuals = [[0, 1, 2, node] for node in range(3, 8)]
    for evaluate in evaluators + evaluators[::-1]:
        assert pool(evaluate, individuals) == list(map(evaluate, individuals))
    for offset in range(5):  # Each of these may take the address of the one before.
        assert pool(lambda x, offset=offset: x + offset, [1, 2]) == [1 + offset, 2 + offset]


def test_a_function_travels_once_and_counts_as_preparation(pool):
    journeys = []

    class Counted:
        def __reduce__(self):
            journeys.append(1)
            return int, ()

    counted = Counted()

    def function(item):
        return os.getpid(), counted

    before = seconds_preparing(pool)
    pids = {pid for pid, _ in pool(function, range(4))}
    prepared = seconds_preparing(pool)
    assert {pid for _ in range(5) for pid, _ in pool(function, range(4))} == pids
    assert len(pids - {os.getpid()}) == 2
    assert journeys == [1]
    assert before < prepared == seconds_preparing(pool)


@pytest.mark.parametrize("count", [0, 1, 2, 7, 1000])
def test_the_map_keeps_the_order(pool, count):
    assert pool(pow, range(count), iter([2] * count)) == [x**2 for x in range(count)]


def test_workers_have_one_thread_and_no_workers_of_their_own(pool):
    def look(_):
        import threadpoolctl

        with open_map(2) as inner:
            serial = inner is map and default_map() is map
        return serial, thread_count(), {each["num_threads"] for each in threadpoolctl.threadpool_info()} | {1}

    assert pool(look, range(2)) == [(True, 1, {1})] * 2


def test_individuals_made_by_creator_travel(pool):
    creator.create("PoolFitness", base.Fitness, weights=(1.0,))
    creator.create("PoolIndividual", list, fitness=creator.PoolFitness)
    individuals = [creator.PoolIndividual([node]) for node in range(3)]
    assert pool(lambda one: (one[0], one.fitness.weights), individuals) == [(n, (1.0,)) for n in range(3)]


def test_errors_arrive_as_themselves_and_the_pool_goes_on(pool):
    class AwkwardError(Exception):
        def __init__(self, one, other):
            super().__init__(f"{one} and {other}")

    def awkward(item):
        raise AwkwardError(1, 2)

    lock = threading.Lock()
    for function, kind, message in [
        (lambda x: 1 / x, ZeroDivisionError, "On a worker"),
        (lambda x: karate(k=-1), fimevo.InputError, "^k must be"),
        (sys.exit, SystemExit, "On a worker"),
        (awkward, RuntimeError, "AwkwardError: 1 and 2"),
        (lambda x: lock, fimevo.InputError, "can be pickled"),
        (lambda x: threading.Lock(), fimevo.InputError, "can be pickled"),
    ]:
        with pytest.raises(kind, match=message):
            pool(function, range(4))
        assert pool(abs, [-1, -2, -3]) == [1, 2, 3]


def test_a_users_objective_is_blamed_by_name(pool):
    def faulty(reach, problem):
        return {}["missing"]

    with pytest.raises(fimevo.InputError, match="the objective faulty failed: KeyError"):
        fimevo.solve(karate(objective=faulty), rng=1, map=pool)


def test_killed_workers_change_nothing(caplog):
    leader, calls = os.getpid(), []

    def fatal(reach, problem):
        calls.append(1)
        if os.getpid() != leader and len(calls) > 20 + os.getpid() % 20:
            os.kill(os.getpid(), signal.SIGKILL)
        return reach.min()

    problem = karate(objective=fatal)
    pooled = fimevo.solve(problem, rng=1, generations=30, workers=2)
    assert caplog.text.count("A worker was lost") == 2
    assert outcome(pooled) == outcome(fimevo.solve(problem, rng=1, generations=30))


def test_greedy_starts_no_worker(monkeypatch):
    monkeypatch.setattr("fimevo.parallel.pool._worker", lambda: pytest.fail("a worker was started"))
    assert len(fimevo.solve(karate(), "greedy", rng=1, workers=2).seeds) == 4


def test_tasks_are_balanced_and_come_as_they_end(tmp_path):
    def task(item):
        while item == 0 and not (tmp_path / "go").exists():
            threading.Event().wait(0.01)
        return os.getpid()

    with open_tasks(2) as run:
        tasks = run(task, range(5))
        early = [next(tasks) for _ in range(4)]
        (tmp_path / "go").touch()
        ((last, pid),) = tasks
    assert [index for index, _ in early] + [last] == [1, 2, 3, 4, 0]
    assert pid not in {os.getpid(), *dict(early).values()}


def test_serial_tasks_run_one_at_a_time():
    done = []
    with open_tasks(1) as run:
        assert next(run(done.append, "abc")) == (0, None)
    assert done == ["a"]


def test_code_without_a_file_works_under_spawn_and_imports_no_more_than_it_needs(tmp_path):
    (tmp_path / "mine.py").write_text("def least(reach, problem):\n    return reach.min()\n")
    code = """
import multiprocessing, os, sys, networkx, fimevo
multiprocessing.set_start_method("spawn")
problem = fimevo.Problem(networkx.karate_club_graph(), "club", k=4, p=0.1, objective="mine:least")
os.remove("mine.py")
def seeds(workers):
    toolbox = fimevo.make_toolbox(problem, rng=1)
    evaluate = toolbox.evaluate
    toolbox.register("evaluate", lambda individual: evaluate(toolbox.clone(individual)))
    return fimevo.solve(problem, toolbox=toolbox, generations=5, workers=workers).seeds
serial = seeds(1)
assert not {"loky", "scoop"} & set(sys.modules)
assert seeds(2) == serial
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, timeout=120)


@pytest.mark.parametrize("ending", ["ctrl-c", "leader killed"])
def test_an_ended_run_leaves_its_seeds_and_no_process(tmp_path, ending):
    command = [sys.executable, "-m", "fimevo", "solve", "--workers", 2, "--random-seed", 1, "--json"]
    command += ["--set", "generations=1000000000", "--set", "checkpoint=best.txt", "--communities", "leiden"]
    with started(command, tmp_path) as process:
        wait_until((tmp_path / "best.txt").exists)
        assert len(members(process)) >= 3
        os.killpg(process.pid, signal.SIGINT) if ending == "ctrl-c" else process.kill()
        output, errors = process.communicate(timeout=120)
        wait_until(lambda: not members(process))
    kept = (tmp_path / "best.txt").read_text().split()
    assert len(set(kept)) == 40
    assert "Traceback" not in errors
    if ending == "ctrl-c":
        assert process.returncode == 130
        assert sorted(json.loads(output)["seeds"]) == sorted(kept)
