import csv
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from fimevo.studies import run_study
from fimevo.studies.statistics import holm, interval, paired, rank

HOSTILE = ("<b>", "=1+1", "50%_a", r"$\bad{$", "a|b")


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_holm_matches_a_worked_example():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.9]) == [1, 1]
    assert holm([]) == []


def test_ties_share_their_rank():
    assert rank([0.3, 0.1 + 0.2, 0.5], maximised=True) == [2.5, 2.5, 1]
    assert rank([3, 1, 2], maximised=False) == [3, 1, 2]


def test_only_shared_repeats_are_paired():
    assert paired({1: 5, 2: 7, 3: 99}, {1: 4, 2: 5, 4: 0}).difference == 1.5
    assert paired({1: 5, 2: 7}, {1: 5, 2: 7}).p == 1
    assert paired({1: 5, 2: 7}, {2: 5}) is None
    assert np.isnan(interval([3.0])[1])


def test_tables_and_tests_follow_from_the_runs(desk):
    more = "still = { generations = 0, selector = 'random' }\n[problems.a]\n[problems.b]\nk = 6"
    run_study(desk.study(more), desk.out, repeats=6)
    runs, tests = read(desk.out / "runs.csv"), read(desk.out / "tests.csv")
    assert (len(runs), len(tests)) == (36, 4)
    assert all(float(r["mf_minus_dcv"]) == pytest.approx(2 * float(r["f"])) for r in runs)

    def sample(problem, variant):
        return [float(r["f"]) for r in runs if (r["problem"], r["variant"]) == (problem, variant)]

    for test in tests:
        expected = stats.ttest_rel(sample(test["problem"], test["variant"]), sample(test["problem"], "plain"))
        low, high = expected.confidence_interval()
        assert float(test["p"]) == pytest.approx(expected.pvalue)
        assert float(test["margin"]) == pytest.approx((high - low) / 2)
    assert [float(test["p_holm"]) for test in tests] == holm([float(test["p"]) for test in tests])

    table = (desk.out / "tables" / "variants.f.md").read_text(encoding="utf-8").replace("−", "-")
    row = next(line for line in table.splitlines() if line.startswith("| still"))
    values = sample("a", "still")
    assert f"{np.mean(values):.4f} ± {stats.t.ppf(0.975, 5) * stats.sem(values):.4f} (3)" in row
    assert row.endswith("| 3.0 |")
    worse = [test for test in tests if float(test["p_holm"]) < 0.05 and float(test["difference"]) < 0]
    assert table.count("▼ |") == len(worse) > 0


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
def test_hostile_names_stay_text_in_every_output(drawing_desk):
    desk = drawing_desk
    desk.teams(*HOSTILE)
    more = "'_<script>$x^$' = { algorithm = 'desk_parts:choosy' }\n[grid]\nmu = [0.1, 0.2]\n[problems.'=P&Q']"
    run_study(desk.study(more), desk.out)

    page = (desk.out / "report.html").read_text(encoding="utf-8")
    assert '<th scope="row">&lt;b&gt;</th>' in page
    assert "<script" not in page
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)', page))
    assert {row["group"] for row in read(desk.out / "groups.csv")} == {*HOSTILE, "'=1+1"} - {"=1+1"}
    assert {row["problem"] for row in read(desk.out / "runs.csv")} == {"'=P&Q"}
    latex = (desk.out / "tables" / "variants.groups.tex").read_text(encoding="utf-8")
    for text in (r"\textless{}b\textgreater{}", r"50\%\_a", r"\$\textbackslash{}bad\{\$", r"=P\&Q"):
        assert text in latex
    markdown = (desk.out / "tables" / "variants.groups.md").read_text(encoding="utf-8")
    assert all(text in markdown for text in ("&lt;b&gt;", r"50%\_a", r"a\|b"))

    for name in ("f", "f.sweep", "convergence", "groups"):
        assert (desk.out / "plots" / f"variants.{name}.png").read_bytes().startswith(b"\x89PNG")
        pdf = (desk.out / "plots" / f"variants.{name}.pdf").read_bytes()
        assert pdf.startswith(b"%PDF")
        assert b"/Type3" not in pdf
    assert page.count("<img") == 4


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
def test_one_repeat_and_a_problem_with_no_result_are_reported(drawing_desk):
    more = "[problems.a]\n[problems.b]\nalgorithm = 'desk_parts:fragile'"
    run_study(drawing_desk.study(more, ('["f"]', '["seconds"]')), drawing_desk.out, repeats=1)
    table = (drawing_desk.out / "tables" / "variants.seconds.md").read_text(encoding="utf-8")
    assert "| failed |" in table
    assert "nan" not in table
    assert read(drawing_desk.out / "tests.csv") == []


def test_the_spreadsheets_example_chooses_people(tmp_path):
    script = Path(__file__).parents[2] / "examples" / "spreadsheets.py"
    subprocess.run([sys.executable, script, tmp_path], check=True, capture_output=True)
    chosen = read(tmp_path / "chosen.csv")
    assert (len(chosen), len({row["groups"] for row in chosen})) == (8, 4)
    assert (tmp_path / "reach.png").read_bytes().startswith(b"\x89PNG")
