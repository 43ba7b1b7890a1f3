"""Reports in a real browser, at the widths of a desk and a phone, and on paper."""

import re
from random import Random

import pytest

import dlbp
from dlbp.testing import random_instance

HOSTILE = "</script><img src=x onerror=alert(1)>"

# Lists what sticks out of the page, and each chart label that is tiny, cut off or on another.
LAYOUT_FAULTS = """() => {
  const faults = [], page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push("the page scrolls sideways");
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.getBoundingClientRect();
    if (!frame.width) continue;
    const scale = frame.width / svg.viewBox.baseVal.width;
    const labels = [...svg.querySelectorAll("text")].map(
      text => [text.textContent, text.getBoundingClientRect(), parseFloat(text.style.fontSize)]);
    labels.forEach(([text, a, size], at) => {
      if (size * scale < 8) faults.push(`tiny: ${text}`);
      if (a.left < frame.left - 1 || a.right > frame.right + 1 ||
          a.top < frame.top - 2 || a.bottom > frame.bottom + 2) faults.push(`cut off: ${text}`);
      for (const [other, b] of labels.slice(0, at))
        if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
            Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3)
          faults.push(`${text} is on ${other}`);
    });
  }
  return faults;
}"""


def layout_faults(page):
    faults = []
    for width in (1200, 360):
        page.set_viewport_size({"width": width, "height": 800})
        faults += [f"at {width}: {fault}" for fault in page.evaluate(LAYOUT_FAULTS)]
    return faults


def saved(findings, tmp_path):
    findings.save(tmp_path / "findings.html")
    return (tmp_path / "findings.html").read_text("utf-8")


def long_line():
    """A classic instance of 297 tasks with made-up times."""
    random = Random(0)
    tasks = [
        {"id": at, "mean": random.randint(5, 600), "std": random.randint(1, 30)}
        | {"after": random.sample(range(max(0, at - 25), at), min(at, random.randint(1, 2)))}
        for at in range(297)
    ]
    line = {"cycle_time": 4000, "station_cost": 1, "disassembly": "complete"}
    return dlbp.read({"line": line, "tasks": tasks})


def wide_product():
    """Thousands of tasks: a shaft of 24 parts, any joint of which can be opened."""
    random, pieces = Random(0), [(a, b) for a in range(24) for b in range(a + 2, 25)]
    tasks = [
        {"id": f"cut {a}-{cut}-{b}", "mean": random.randint(5, 30), "std": 2, "input": f"{a}-{b}"}
        | {"outputs": [f"{x}-{y}" for x, y in ((a, cut), (cut, b)) if y - x > 1]}
        | {"parts": [f"p{x}" for x, y in ((a, cut), (cut, b)) if y - x == 1]}
        for a, b in pieces
        for cut in range(a + 1, b)
    ]
    parts = [{"id": f"p{at}", "revenue": random.randint(1, 90)} for at in range(24)]
    line = {"cycle_time": 45, "max_stations": 3, "station_cost": 0.5}
    return dlbp.read({"line": line, "parts": parts, "tasks": tasks})


@pytest.mark.parametrize(
    ("make", "caption"),
    [
        (lambda: dlbp.read("example:pen"), "Every task is drawn"),
        (lambda: random_instance(5, 14).with_line(disassembly="partial"), "Every task is drawn"),
        (wide_product, r"Of 2,300 tasks, the \d+ chosen are drawn, and the nearest \d+ alt"),
        (long_line, "The 297 chosen tasks are drawn"),
    ],
    ids=["pen", "precedence", "wide", "long"],
)
def test_a_report_can_be_read_and_printed(visit, make, caption):
    result = dlbp.solve(make(), gap=1)
    page = visit(dlbp.render_report(result))
    graph = page.locator("#graph + figure")
    assert re.search(caption, graph.inner_text())
    drawn = {text.removeprefix("▲ ") for text in graph.locator("text").all_text_contents()}
    assert drawn >= {task for station in result.stations for task in station.tasks}
    assert layout_faults(page) == []
    pages = len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))
    assert 2 <= pages - len(result.stations) <= 8


def test_hostile_names_stay_text(visit, torch, tmp_path):
    for key in ("name", "source", "time_unit", "currency"):
        torch[key] = HOSTILE
    torch["tasks"][1]["id"] = torch["parts"][1]["id"] = torch["tasks"][1]["parts"][0] = HOSTILE
    torch["tasks"][0]["name"] = "$a_$ \\x \u202e\x00日本"
    torch["subassemblies"][0]["name"] = HOSTILE
    instance = dlbp.read(torch)
    result = dlbp.solve(instance, start=[[HOSTILE], ["open"], ["<img src=x>"]])

    page = visit(dlbp.render_report(result))
    assert page.locator("img, script").count() == 0
    assert page.title().startswith(HOSTILE) and page.inner_text("h1") == HOSTILE
    assert HOSTILE in page.inner_text("#station-2")
    assert HOSTILE in page.inner_text(".ledger")
    loads = " ".join(page.locator("#loads + figure .wide text").all_text_contents())
    assert HOSTILE in loads and "$a_$ \\x \\u202e\\x00日本" in loads
    graph = page.locator("#graph + figure text").all_text_contents()
    assert any(text.startswith("</script><img") for text in graph)
    assert layout_faults(page) == []

    sweep = dlbp.sweep(instance, f"revenue.{HOSTILE}", [0, 1])
    pages = [saved(each, tmp_path) for each in (sweep, dlbp.pace(instance))]
    for html in [*pages, result._repr_html_(), sweep._repr_html_()]:
        page = visit('<meta charset="utf-8">' + html if html.startswith("<div") else html)
        assert page.locator("img, script").count() == 0
        assert HOSTILE in page.inner_text("body")
        assert any("</script>" in text for text in page.locator("text").all_text_contents())


def test_the_questions_pages_can_be_read(visit, tmp_path):
    instance = dlbp.read("example:like-L99a")
    sweep = dlbp.sweep(instance, "cycle_time", [1, 40, 50, 60])
    for findings in (dlbp.compare(instance), dlbp.frontier(instance), sweep):
        page = visit(saved(findings, tmp_path))
        assert "439.03" in page.inner_text("table")
        assert "Profit per product" in page.locator(".wide text").all_text_contents()
        assert layout_faults(page) == []
