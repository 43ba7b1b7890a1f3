import csv
import subprocess
import sys
from pathlib import Path

import pytest

import dlbp
from dlbp.testing import check_backend, check_formulation

BACKENDS = ["search", "scip", "gurobi", "cplex", "cvxpy", "highs"]


def dlbp_command(*arguments):
    return subprocess.run([Path(sys.executable).with_name("dlbp"), *arguments], check=True)


def test_the_backend_tells_the_truth_under_every_formulation():
    check_backend("restarts", exact=False, options={"tries": 10})


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_formulation_is_solved_exactly(backend):
    check_formulation("unimodal", backends=[backend], seeds=range(8))


def test_reader_and_reporter_from_the_command_line(tmp_path):
    (tmp_path / "toy.tasks").write_text("; made up\nlid 4 0.2 1\n<b> 5 0.2 9 lid\n")
    dlbp_command(
        *("solve", tmp_path / "toy.tasks", "--reader-option", "comment=;"),
        *("--cycle-time", "10", "--station-cost", "0.1"),
        *("--formulation", "unimodal", "--formulation-option", "reserve=0.1"),
        *("--backend", "restarts", "--option", "tries=5"),
        *("--out", tmp_path / "toy.md", "--reporter-option", "title=Toy"),
    )
    text = (tmp_path / "toy.md").read_text()
    assert "# Toy" in text and "feasible, profit 9" in text and "lid, &#60;b&#62;" in text


def test_the_reader_names_the_line_of_every_fault(tmp_path):
    (tmp_path / "bad.tasks").write_text("lid 4 0.2 1\nfan five\nled 1 0 1 lidd\n")
    with pytest.raises(dlbp.InputError) as raised:
        dlbp.read(tmp_path / "bad.tasks", cycle_time=10, station_cost=1)
    assert [fault.place for fault in raised.value.faults] == ["line 2", "line 3"]


def test_both_run_in_the_workers_of_a_study(tmp_path):
    dlbp_command(
        "study", Path(__file__).with_name("study.toml"), "--out", tmp_path, "--workers", "2"
    )
    with (tmp_path / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 6 * 7
    for row in rows:
        assert row["status"] == ("feasible" if row["backend"] == "quick" else "optimal"), row
