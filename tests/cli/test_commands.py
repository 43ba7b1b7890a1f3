import json
import os

import jsonschema
import pytest


def test_solve_shows_the_line(cli):
    done = cli("solve", "example:pen")
    assert (done.returncode, done.stderr) == (0, "")
    assert "optimal (proved), profit 905.38" in done.stdout
    assert "cost of 1 hazardous station" in done.stdout


def test_solve_then_check(cli, tmp_path):
    result = json.loads(cli("solve", "example:like-L99a", "--json", "--out", "r.json").stdout)
    assert result == json.loads((tmp_path / "r.json").read_text())
    assert (result["format"], result["status"], result["backend"]) == (1, "optimal", "search")
    assert result["profit"] == result["bound"] == pytest.approx(439.03)
    jsonschema.validate(result, json.loads(cli("schema", "result").stdout))

    verdict = json.loads(cli("check", "example:like-L99a", "r.json", "--json").stdout)
    assert (verdict["feasible"], verdict["violations"]) == (True, [])
    assert verdict["reliability"] == result["reliability"]


def test_check_lists_what_is_broken(cli, save, torch):
    design = save({"stations": [{"tasks": ["splitt"]}, {"tasks": ["split"]}]}, "design.json")
    done = cli("check", save(torch), design)
    assert done.returncode == 1
    assert "did you mean 'split'" in done.stdout and "required part 'cell'" in done.stdout


def test_flags_override_the_line(cli, save, torch):
    flags = ["--demand", 480, "--available-time", 28800, "--max-stations", 2, "--alpha", 0.05]
    flags += ["--station-cost", 0.02, "--hazard-cost", 0, "--complete", "--weights", "2/3,1/3"]
    result = json.loads(cli("solve", save(torch), *flags, "--json").stdout)
    assert result["profit"] == pytest.approx(2.05 - 0.02 * 60)
    assert result["weights"] == pytest.approx([2 / 3, 1 / 3])


def test_infeasible_is_exit_1_with_the_reason(cli, save, torch):
    done = cli("solve", save(torch | {"time_unit": "s"}), "--cycle-time", 20)
    assert done.returncode == 1
    assert "task 'open' alone needs 21.8447 s of a 20 s cycle" in done.stdout


def test_examples_say_what_they_are(cli, save):
    rows = cli("examples").stdout.splitlines()[1:]
    assert len(rows) == 7 and all("generated" in row for row in rows)
    assert sum("stand-in" in row for row in rows) == 6
    assert "13 tasks" in cli("validate", save(cli("examples", "pen").stdout)).stdout


def test_control_codes_in_names_reach_no_terminal(cli, save, torch):
    torch["name"] = torch["tasks"][0]["id"] = "\x1b[2J[bold]\u202ex\n"
    outputs = [cli("solve", save(torch), "--json").stdout, cli("solve", save(torch)).stdout]
    assert r"\x1b[2J[bold]\u202ex\n" in outputs[1]
    torch["tasks"][0]["\x1b[31m"] = 1
    outputs.append(cli("validate", save(torch)).stderr)
    assert not any("\x1b" in text or "\u202e" in text for text in outputs)


def test_the_shell_completes_commands_and_names(cli):
    assert "_DLBP_COMPLETE" in cli("completion", "bash").stdout
    for typed, expected in {"dlbp so": "solve", "dlbp solve x --formulation rob": "robust"}.items():
        asked = {"COMP_WORDS": typed, "COMP_CWORD": str(typed.count(" "))}
        done = cli(env=os.environ | asked | {"_DLBP_COMPLETE": "bash_complete"})
        assert done.stdout.split() == [f"plain,{expected}"]
