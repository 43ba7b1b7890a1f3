"""A study file is checked as a whole, before anything runs."""

from pathlib import Path

import pytest

import dlbp
from dlbp_pipelines import run_study
from dlbp_pipelines._study import CheckedStudy

PEN = 'instances = ["example:pen"]\n'


def plan(path, out):
    return CheckedStudy(path, out, 1, None, None).execution.plan


def test_a_study_of_format_1_opens(tmp_path):
    found = plan(Path(__file__).with_name("format-1") / "study.toml", tmp_path)
    assert len(found.cells) == len(found.jobs) == 2 * 2 * 2 * 2 * 3 * 2
    lines = [(case.name, case.line.cycle_time, case.line.hazard_cost) for case in found.cases]
    assert lines[::2] == [("pen", 90, 1), ("slow pen", 120, 1)]
    assert {(job.backend.name, job.settings.gap) for job in found.jobs.values()} == {
        ("search", 0),
        ("search", 0.01),
    }


def test_paths_start_from_the_file_and_patterns_skip_the_cache(tmp_path, save, torch):
    (tmp_path / "out/cache").mkdir(parents=True)
    for name in ("n10.json", "n9.json", "n[1].json", "out/cache/old.json"):
        save(torch, name)
    study = save('instances = ["n[1].json", "**/*.json", "./n9.json"]', "study.toml")
    found = plan(study, tmp_path / "out")
    assert [case.name for case in found.cases] == [
        "torch [n[1].json]",
        "torch [n9.json]",
        "torch [n10.json]",
    ]
    assert len(found.jobs) == 1


def test_a_table_is_read_with_its_options_and_keyed_without_its_name(tmp_path, save):
    for name in ("old.csv", "new.csv"):
        save("task,effort,predecessors\na,4,\nb,5,a\n", name)
    text = """
        instances = [{path = "*.csv", options.columns.mean = "effort"}]
        line = {cycle_time = 10, station_cost = 1, disassembly = "complete"}
        vary.cv = [0, 0.2]
    """
    rows = run_study(save(text, "study.toml"), tmp_path / "out")
    # With a cv of 0.2 the two tasks, 9 +- 1.28, keep a pace of 10 only 78% of the time.
    assert [(row["instance"], row["cv"], row["stations"]) for row in rows] == [
        (name, cv, stations) for name in ("new", "old") for cv, stations in ((0, 1), (0.2, 2))
    ]
    assert len({row["key"] for row in rows}) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("instances =", "not valid TOML"),
        ("instances = []", "instances: must not be empty"),
        ("instances = [1]", "must be text or a table"),
        (PEN + "format = 2\nnew = 1", "format 2, which is newer"),
        (PEN + "timelimit = 3", "did you mean 'time_limit'"),
        (PEN + 'backends = ["search", "search"]', "listed twice"),
        (PEN + "repeats = 1000000000", "the limit is 1,000,000"),
        (PEN + "vary.alfa = [0.1]", "did you mean 'alpha'"),
        (PEN + "vary.alpha = 0.1", "vary.alpha: must be a list"),
        (PEN + "vary.alpha = [0.1, 0.7]", "alpha: must be below 0.5, not 0.7"),
        (PEN + "vary.threads = ['2']", "threads: must be a number"),
        (PEN + "line.alpha = 0.1\nvary.alpha = [0.2]", "line.alpha: is also in"),
        (PEN + "backends = [{backend = 'scip', options.nope = 1}]", "no parameter 'nope'"),
        (PEN + "formulations = [{formulation = 'joint', options.weights = [1]}]", "1 weights"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(tmp_path, save, text, words):
    with pytest.raises(dlbp.InputError, match=words):
        run_study(save(text, "study.toml"), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_all_faults_show_at_once(tmp_path, save):
    save("{", "broken.json")
    text = """
        instances = ["*.json", "none/*.json", "missing.json"]
        formulations = ["jont"]
        backends = ["serch", {backend = "search", options.rule = true}]
    """
    with pytest.raises(dlbp.InputError) as raised:
        run_study(save(text, "study.toml"), tmp_path / "out")
    assert sorted(str(fault).split(":")[0] for fault in raised.value.faults) == [
        *("backends[0]", "backends[1]", "formulations[0]"),
        *("instances[0]", "instances[1]", "instances[2]"),
    ]


def test_an_input_is_never_overwritten(tmp_path, save, torch):
    save(torch, "runs.csv")
    study = save('instances = [{path = "runs.csv", reader = "json"}]', "study.toml")
    with pytest.raises(dlbp.InputError, match="would be overwritten"):
        run_study(study, tmp_path)
