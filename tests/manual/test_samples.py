"""Runs the samples of each page in order, in an empty folder, as a reader would."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
RUNNABLE = ("sh", "console", "python")
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if any(kind in RUNNABLE or title for kind, title, _ in BLOCK.findall(page.read_text("utf-8")))
]


def as_python(kind, title, text):
    """One script does a whole page, so that its Python blocks share their names."""
    if title:
        saved = f"open({title!r}, 'w', encoding='utf-8').write({text!r})\n"
        # A sample that nothing else uses must still be a valid instance.
        is_instance = title.endswith((".json", ".yaml")) and "mean" in text
        return saved + is_instance * f"shell({f'dlbp validate {title}'!r})\n"
    if kind == "python":
        return text
    if kind == "sh":
        # CI itself runs the make targets, of which one is running this test.
        return f"shell({re.sub('(?m)^make .*', '', text)!r})\n"
    if kind == "console":
        command, first_line = text.splitlines()[:2]
        return f"assert shell({command.removeprefix('$ ')!r}).splitlines()[0] == {first_line!r}\n"
    return ""


PRELUDE = """
def shell(text):
    import subprocess
    done = subprocess.run(["bash", "-ec", text], stdout=subprocess.PIPE, text=True, check=True)
    print(done.stdout)
    return done.stdout
"""


@pytest.mark.skipif(sys.platform == "win32", reason="the samples are for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_samples_of_a_page_run(page, tmp_path):
    blocks = BLOCK.findall(page.read_text("utf-8"))
    script = PRELUDE + "".join(as_python(*block) for block in blocks)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    assert "Traceback" not in done.stderr
