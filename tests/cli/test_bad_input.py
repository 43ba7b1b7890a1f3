import json
import os
import stat

import pytest

import dlbp
from support import torch_document

TEXT = json.dumps(torch_document(), indent=1)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("", "the file is empty"),
        (TEXT[:300], "cut off"),
        (TEXT.replace('"mean": 18', '"mean": NaN'), "task 'open', mean: must be a finite number"),
        (TEXT.replace('"mean": 18', '"mean": 1, "mean": 2'), "'mean' is given 2 times"),
        (TEXT.replace('"mean": 18', '"mean": ' + "9" * 5000), "thousands of digits"),
        (TEXT.replace('"outputs": []', '"outputs": ["torch"]'), "cycle"),
        (TEXT.replace('"id": "led"', '"id": "lde"'), "unknown part 'led'"),
        (TEXT.replace("torch", "t\xf6rch").encode("latin-1"), "line 3 is not UTF-8"),
        ("[" * 100_000, "nested deeper than the limit of 32"),
        ("[" * 33 + "]" * 33, "nested deeper than the limit of 32"),
        ("[1, 2]", "must be an object"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_a_bad_file_is_exit_2_and_the_old_result_stays(cli, save, tmp_path, content, expected):
    save("old", "result.json")
    done = cli("solve", save(content), "--json", "--out", "result.json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "product.json" in done.stderr and expected in done.stderr
    assert (tmp_path / "result.json").read_text() == "old"
    assert len(os.listdir(tmp_path)) == 2


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["."], "is a folder"),
        (["absent.json"], "absent.json: cannot be read"),
        (["example:pne"], "did you mean 'pen'"),
        (["example:../pen"], "unknown example"),
        (["example:pen", "--out", "."], "it is a folder"),
        (["example:pen", "--out", "no/such/r.json"], "its folder does not exist"),
        (["example:pen", "--out", "r.doc"], "no reporter writes .doc"),
        (["example:pen", "--alpha", "0.7"], "must be below 0.5"),
        (["example:pen", "--cycle-time", "nan"], "finite"),
        (["example:pen", "--time-limit", "nan"], "time_limit"),
        (["example:pen", "--threads", "0"], "threads: must be at least 1"),
        (["example:pen", "--weights", "a,b"], "--weights"),
        (["example:pen", "--backend", "serch"], "did you mean 'search'"),
        (["example:pen", "--backend", "search", "--option", "rule=0"], "did you mean 'rules'"),
    ],
)
def test_bad_usage_is_exit_2(cli, arguments, expected):
    done = cli("solve", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr


def test_a_huge_file_is_refused_unread(cli, tmp_path):
    with open(tmp_path / "huge.json", "wb") as file:
        file.truncate(2**32)
    assert "larger than the limit of 256 MiB" in cli("validate", "huge.json").stderr


def test_neither_the_input_nor_a_read_only_file_is_overwritten(cli, save, tmp_path):
    path = save(TEXT)
    assert "would be overwritten" in cli("solve", path, "--out", "product.json").stderr
    os.chmod(path, stat.S_IREAD)
    assert "read-only" in cli("solve", "example:pen", "--out", path).stderr
    assert (tmp_path / "product.json").read_text() == TEXT


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings_are_read(save, encoding):
    path = save(TEXT.replace("torch", "işık").encode(encoding), "product.txt")
    assert dlbp.read(path).name == "işık"
