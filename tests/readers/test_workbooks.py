"""xlsx files. All numbers are made up."""

import datetime
import io
import struct
import zipfile

import pytest

HEADER = ["Task", "Time", "Predecessors"]
TASKS = [HEADER, ["A", 5, "-"], ["B", 6, "A"]]


def rewritten(path, old, new, part="xl/worksheets/sheet1.xml"):
    """The workbook with a change in one part, as other programs than openpyxl would write it."""
    content = io.BytesIO()
    with (
        zipfile.ZipFile(path) as source,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new, name == part))
    path.write_bytes(content.getvalue())
    return path


def test_ids_that_are_numbers(load, book):
    rows = [HEADER, [1, 5], [(7, "000"), 5, 1], [1.2, 5, "1;7"], [4, 5, 1.2], [5.0, 5, 7]]
    assert load(book(Tasks=rows)).after == {
        "1": (),
        "007": ("1",),
        "1.2": ("1", "007"),
        "4": ("1.2",),
        "5": ("007",),
    }


def test_ambiguous_cells_are_all_named(refusal, book):
    rows = [["Study"], HEADER, [4, 5], [6, "#REF!"], [7, "=B3*2", 4.6]]
    rows += [[datetime.date(2026, 3, 4), 5], [9, (datetime.time(1, 30), "h:mm"), "=A3"]]
    message = refusal(book(Work=rows))
    for expected in (
        "6 faults",
        "sheet 'Work', row 4, column B (Time): holds the error #REF!",
        "sheet 'Work', row 5, column B (Time): holds a formula with no stored value",
        "sheet 'Work', row 5, column C (Predecessors): is ambiguous: it holds the number 4.6",
        "sheet 'Work', row 6, column A (Task): holds the date 2026-03-04",
        "sheet 'Work', row 7, column B (Time): is ambiguous: 1:30",
        "sheet 'Work', row 7, column C (Predecessors): holds a formula with no stored value",
    ):
        assert expected in message


def test_a_formula_gives_its_stored_value_unless_that_is_a_stand_in(load, refusal, book):
    def stored(value):
        path = book(Tasks=[HEADER, ["A", "=2*3"], [None, "=SUM(B2)"]])
        return rewritten(path, b"<f>2*3</f><v />", b"<f>2*3</f><v>%d</v>" % value)

    assert load(stored(6)).means == [6]
    assert "no stored value" in refusal(stored(0))


@pytest.mark.parametrize(
    ("header", "cell", "mean"),
    [
        ("Time", datetime.time(0, 1, 30), 90),
        ("Time", datetime.timedelta(seconds=90.5), 90.5),
        ("Time", (90 / 86400, "mm:ss.0"), 90),
        ("Time (min)", (90 / 86400, "[mm]:ss"), 1.5),
        ("Time (mm:ss)", (datetime.time(1, 30), "h:mm"), 90),
        ("Time (h:mm)", (datetime.time(1, 30), "h:mm"), 90),
        ("Time (s)", (1.5, '0.0" min"'), 90),
        ("Time", (1.5, "#,##0.00_);[Red](#,##0.00)"), 1.5),
        ("Time", (1.5, "0.00E+00"), 1.5),
    ],
)
def test_time_cells(load, book, header, cell, mean):
    assert load(book(Tasks=[["Task", header], ["A", cell]])).means == [mean]


def test_further_sheets(load, book):
    path = book(
        Cover=[["Torch study"]],
        Settings=[
            ["Parameter", "Value", "Unit"],
            ["Cycle time", 1.5, "min"],
            ["Station cost (€/h)", 36],
            ["Alpha", (0.05, "0%")],
            ["Max. stations", 3],
            ["Disassembly", "Complete"],
            ["Shift", "early"],
        ],
        Work=[
            ["Task", "Time (s)", "Input", "Outputs", "Parts"],
            ["open", 5, "all", "head", "cell"],
        ],
        Parts=[["Part", "Price", "Required"], ["cell", (-0.2, "[$€-407] 0.00"), True]],
        Subassemblies=[["id", "revenue"], ["head", 0.5]],
    )
    read = load(path, line={"max_stations": 2})
    assert read.instance.line.model_dump() == {
        "cycle_time": 90,
        "max_stations": 2,
        "station_cost": 0.01,
        "hazard_cost": 0,
        "alpha": 0.05,
        "disassembly": "complete",
    }
    assert [(part.revenue, part.required) for part in read.instance.parts] == [(-0.2, True)]
    assert (read.instance.subassemblies[0].revenue, read.instance.currency) == (0.5, "EUR")
    assert "ignored sheet 'Cover'" in read.said and "ignored row 7 ('Shift')" in read.said


def test_settings_may_run_across(load, book):
    path = book(Tasks=TASKS, Line=[["cycle_time", "station_cost"], [40, 2]])
    assert load(path, line={}).instance.line.station_cost == 2


def test_what_stands_beside_a_setting_is_not_passed_over(load, refusal, book):
    path = book(Tasks=TASKS, Line=[["Station cost", 200, "€/shift"]])
    assert "must be money per unit of time" in refusal(path, line={"cycle_time": 9})
    read = load(book(Tasks=TASKS, Line=[["Alpha", 0.2, 0.3]]))
    assert "row 1, column C: ignored a second value of alpha" in read.said


def test_faults_on_further_sheets(refusal, book):
    message = refusal(
        book(
            Tasks=[["task", "time", "parts", "revenue"], ["A", 1, "lnes"], ["B", 1, "led", 9]],
            Line=[["alpha", 5], ["station cost (per hour)", 30]],
            Parts=[["id", "revenue"], ["lens", "much"], ["led", 2]],
        ),
        line={},
    )
    for expected in (
        "sheet 'Line', row 1, column B (alpha): must be below 0.5",
        "row 2, column B (station_cost): is per h, but the task times have no unit",
        "sheet 'Parts', row 2, column B (revenue): must be a number",
        "row 2, column C (parts): unknown part 'lnes'; did you mean 'lens'?",
        "row 3, column D (revenue): disagrees with the sheet of parts",
        "--cycle-time",
    ):
        assert expected in message


def test_the_sheet_is_chosen_by_the_user_when_two_fit(load, refusal, book):
    path = book(Old=TASKS, New=[HEADER, ["A", 9]])
    assert "'Old', 'New' could each hold the tasks; choose one with --sheet" in refusal(path)
    assert load(path, sheet="new").means == load(path, sheet=2).means == [9]
    assert "has no sheet 'Newer'; it has 'Old', 'New'" in refusal(path, sheet="Newer")
    assert "is not a workbook" in refusal("task,time\nA,1\n", sheet="New")


def test_merged_and_hidden_rows(load, refusal, book):
    def merge(cells):
        def edit(workbook):
            workbook["Tasks"].merge_cells(cells)
            workbook["Tasks"].row_dimensions[2].hidden = True

        return book(edit, Tasks=[*TASKS, ["C", 7]])

    read = load(merge("C3:C4"))
    assert read.after["C"] == ("A",) and "hidden rows were read like the rest: 2" in read.said
    assert "row 4, column B (Time): is merged" in refusal(merge("B3:B4"))


def test_neither_a_wrong_stated_size_nor_a_far_cell_matters(load, book):
    assert load(rewritten(book(Tasks=TASKS), b'ref="A1:C3"', b'ref="A1"')).means == [5, 6]
    far = book(lambda workbook: workbook["Tasks"].cell(1_048_576, 16_384, "x"), Tasks=TASKS)
    assert "row 1048576 (no id)" in load(far).said


def test_the_content_counts_and_not_the_ending(load, book):
    assert load(book(Tasks=TASKS).read_bytes(), "tasks.csv").means == [5, 6]
    assert load(book(Tasks=TASKS).read_bytes(), "download").means == [5, 6]
    assert load("task\ttime\nA\t5\n", "export.xlsx").means == [5]


def test_a_workbook_that_unpacks_too_far_is_refused(refusal, book):
    path = book(Tasks=TASKS)
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as part,
    ):
        part.writelines([bytes(2**20)] * 129)
    assert "unpacks to 129 MiB, past the limit of 128 MiB" in refusal(path)
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 1000)
    assert "does not unpack as stated" in refusal(bytes(data), "false.xlsx")


def test_a_damaged_workbook_is_refused(refusal, book):
    assert "damaged, cut off" in refusal(book(Tasks=TASKS).read_bytes()[:2000], "cut.xlsx")
    entity = b'<!DOCTYPE a [<!ENTITY e "text">]><worksheet'
    assert "EntitiesForbidden" in refusal(rewritten(book(Tasks=TASKS), b"<worksheet", entity))
