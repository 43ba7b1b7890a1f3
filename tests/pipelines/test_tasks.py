"""The Luigi tasks, and ``dlbp run``."""

import json

import pytest

import dlbp

RUN = ("run", "products/p0.json", "--out", "out", "--backend", "probe")


def test_run_solves_once_and_mends_what_is_damaged(lab):
    lab.products(1)
    expected = dlbp.solve(dlbp.read(lab.folder / "products/p0.json"))
    assert json.loads(lab.run(*RUN, "--json"))["profit"] == expected.profit
    assert dlbp.read_result(lab.folder / "out/result.json").instance == expected.instance
    page = (lab.folder / "out/report.html").read_text()

    (lab.folder / "out/report.html").write_text("scribbled over")
    assert "Taken from the cache" in lab.run(*RUN)
    assert (lab.folder / "out/report.html").read_text() == page
    assert len(lab.solves()) == 1

    for path in (lab.folder / "out/cache").rglob("*.json"):
        path.write_bytes(path.read_bytes()[:100])
    assert lab.run(*RUN).count("is damaged, so it is solved again") == 1
    assert len(lab.solves()) == 2

    lab.study('backends = ["probe"]')
    assert "1 are cached" in lab.run("study", "study.toml", "--out", "out", "--dry-run")


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        (["--option", "fault=segfault"], 3, "error: the solve's process died of signal 11"),
        (["--option", "fault=decline"], 3, "it is too large"),
        (["--option", "fault=time-out"], 1, "no_solution"),
        (["--option", "falt=x"], 2, "did you mean 'fault'"),
    ],
)
def test_run_exits_as_solve_does(lab, flags, code, words):
    lab.products(1)
    assert words in lab.run(*RUN, *flags, code=code)
    assert bool(list(lab.folder.glob("out/cache/results/*/*.json"))) == (code == 1)


def test_run_refuses_a_file_for_its_folder(lab):
    lab.products(1)
    (lab.folder / "out").write_text("notes")
    assert "is a file" in lab.run(*RUN, code=2)
    assert (lab.folder / "out").read_text() == "notes"


WORKFLOW = """
import json, luigi
from dlbp_pipelines import LoadInstance, SolveInstance

class Best(luigi.Task):
    def requires(self):
        lines = [{"alpha": 0.01}, {"alpha": 0.1}]
        return [SolveInstance(path="example:pen", line=line, time_limit=60) for line in lines]

    def output(self):
        return luigi.LocalTarget("profits.json")

    def run(self):
        profits = [target.read().profit for target in self.input()]
        loaded = yield LoadInstance(path="products/p0.json")
        later = yield SolveInstance(path=loaded.path, formulation="robust")
        with self.output().open("w") as file:
            json.dump([*profits, later.read().profit, loaded.read().name], file)
"""


def test_the_tasks_run_under_plain_luigi_and_within_a_users_task(lab, luigid):
    lab.products(1)
    (lab.folder / "flow.py").write_text(WORKFLOW)
    lab.run("--module", "flow", "Best", "--workers", 2, "--scheduler-url", luigid, module="luigi")
    pen = [dlbp.solve(dlbp.read("example:pen", alpha=alpha)).profit for alpha in (0.01, 0.1)]
    robust = dlbp.solve(dlbp.read(lab.folder / "products/p0.json"), "robust").profit
    assert json.loads((lab.folder / "profits.json").read_text()) == [*pen, robust, "p0"]

    printed = lab.run(
        *("--module", "dlbp_pipelines", "WriteReport", "--local-scheduler"),
        *("--path", "example:pen", "--time-limit", 60, "--out", "deep/pen.json"),
        module="luigi",
    )
    assert "1 complete ones were encountered:\n    - 1 SolveInstance" in printed
    assert dlbp.read_result(lab.folder / "deep/pen.json").profit == pen[1]
