"""Times, deviations, money and flags in a table. All numbers are made up."""

import statistics

import pytest

import dlbp


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("$1,234.50", 1234.5),
        ("1.234,50 €", 1234.5),
        ("1\u202f234,5 EUR", 1234.5),
        ("CHF 1'234.50", 1234.5),
        ("1,234,567", 1234567),
        ("0,125", 0.125),
        ("-£0.20", -0.2),
        ("$-0.20", -0.2),
        ("($0.20)", -0.2),
        ("0,20-", -0.2),
        ("−0.2", -0.2),
        ("5,- €", 5),
        ("1.5E+03", 1500),
        ("$ -", 0),
    ],
)
def test_money_as_it_is_typed(load, typed, value):
    instance = load(f"task\ttime\trevenue\nA\t1\t{typed}\n").instance
    assert sum(part.revenue for part in instance.parts) == value


@pytest.mark.parametrize(
    "typed", ["1,2,3", "12 13", "5-7", "~5", "1/2", "10²", "5%", "5 kg", "inf"]
)
def test_what_is_not_one_number_is_refused(refusal, typed):
    assert "row 2, column B (time): must be a" in refusal(f"task\ttime\nA\t{typed}\n")


def test_three_digits_after_a_mark_are_settled_by_the_other_numbers(load, refusal):
    assert load("task;time\nA;1.250\nB;2,5\n").means == [1250, 2.5]
    assert load("task;time\nA;1.250\nB;2.5\n").means == [1.25, 2.5]
    assert load('task,time\nA,"1,250"\nB,2.5\n').means == [1250, 2.5]
    assert load("task;time\nA;1,250\n").means == load("task,time\nA,1.250\n").means == [1.25]
    for table in ("task;time\nA;1.250\n", 'task,time\nA,"1,250"\n'):
        assert "may be 1.250 or 1250" in refusal(table)
    assert load("task;time\nA;1.250\n", decimal=",").means == [1250]


def test_two_currencies_are_refused(refusal):
    assert "is in USD, but other money is in EUR" in refusal("task,time,cost\nA,1,€1\nB,1,2 USD\n")


def test_flags(load):
    words = ["yes", "x", "TRUE", "1", "Y", "✓", "no", "FALSE", "0", "-", ""]
    read = load("task,time,hazardous\n" + "".join(f"t{w}.,1,{w}\n" for w in words))
    assert [task.hazardous for task in read.instance.tasks] == [True] * 6 + [False] * 5


@pytest.mark.parametrize(
    ("table", "mean", "std", "unit"),
    [
        ("time (min),std (sec)\nA,1.5,6", 1.5, 0.1, "min"),
        ("time (s),variance (min²)\nA,30,0.01", 30, 6, "s"),
        ("time (min),variance\nA,2,0.25", 2, 0.5, "min"),
        ("time (TMU),std (s)\nA,100,0.36", 100, 10, "TMU"),
        ("time (1/100 min),std (s)\nA,50,3", 50, 5, "cmin"),
        ("time (s),std\nA,1.5 min,2 s", 90, 2, "s"),
        ("time,std\n,(min),(s)\nA,2,30", 2, 0.5, "min"),
        ("time (min),\n,mean,std\nA,2,0.5", 2, 0.5, "min"),
        ("time (mm:ss),std (s)\nA,1:30,4", 90, 4, "s"),
        ("time (min),std\nA,1:30,0:06", 1.5, 0.1, "min"),
        ("time,std\nA,0:01:30,00:00:04.5", 90, 4.5, "s"),
        ("time,std\nA,12:01:30 AM,0m 4s", 90, 4, "s"),
        ("time,CV (%)\nA,20,10", 20, 2, None),
        ("time,std\nA,20,10%", 20, 2, None),
    ],
)
def test_units_are_taken_and_converted(load, table, mean, std, unit):
    read = load(f"task,{table}\n")
    assert (read.means, read.stds, read.instance.time_unit) == ([mean], [std], unit)


def test_a_unit_that_is_in_doubt_is_never_passed_over(load, refusal):
    assert "minutes and seconds, or hours and minutes" in refusal("task,time\nA,1:30\n")
    assert "45 has no unit" in refusal("task,time\nA,0:01:30\nB,45\n")
    assert "lost its format" in refusal("task,time (s)\nA,0:01:30\nB,0.000694\n")
    assert "as its header says" in refusal("task,time (mm:ss)\nA,1.30\n")
    assert "'shifts' is no unit" in load("task,time (shifts)\nA,1\n").said
    assert "taken to be in s" in load("task,time,std (s)\nA,10,1\n").said


@pytest.mark.parametrize(
    "table",
    [
        "task,Reading 1,Reading 2,Reading 3,Reading 4\nA,10,12.5,,14",
        "task,Obs. #1 (s),Obs. #2 (s),Obs. #3 (s)\nA,10,12.5,14",
        "task,t1,t2,t3\nA,10,12.5,14",
        "task,readings,,\n,1,2,3\nA,10,12.5,14",
        "task,readings\nA,10; 12.5; 14",
        "task;readings\nA;10 12,5 14",
        "task,reading\nA,10\nA,12.5\nA,14",
        "task,trial,time\nA,1,10\nA,2,12.5\nA,3,14",
    ],
)
def test_readings_give_the_mean_and_deviation(load, table):
    read = load(table + "\n")
    assert read.means == [pytest.approx(statistics.mean([10, 12.5, 14]))]
    assert read.stds == [pytest.approx(statistics.stdev([10, 12.5, 14]))]


def test_readings_in_doubt(load, refusal):
    assert "one reading or two" in refusal('task,readings\nA,"12,13"\n')
    assert "are taken as stopwatch readings" in load("task,Time 1,Time 2\nA,5,9\n").said
    assert "no std is given: 'A'" in load("task,Trial 1,Trial 2\nA,5,\nB,5,6\n").said
    assert load("task,x,y\nA,4,6\n", columns={"readings": "x,y"}).means == [5]


def test_a_deviation_is_never_invented_silently(load, refusal):
    read = load("task,time\nA,10\n")
    assert read.stds == [0] and "taken as fixed" in read.said and "--cv" in read.said
    read = load("task,time\nA,10\n", cv=0.15)
    assert read.stds == [1.5] and "fixed" not in read.said
    assert load("task,time,std\nA,10,\nB,10,3\nC,10,0\n", cv=0.15).stds == [1.5, 3, 0]
    assert "--cv was not used" in load("task,time,std\nA,10,3\n", cv=0.15).said
    assert "cv: must be at most 1" in refusal("task,time\nA,10\n", cv=15)


def test_with_no_revenues_it_is_the_classic_problem(load, refusal):
    table = "task,time,std,after\nA,6,0,\nB,7,0,A\nC,4,0,B\n"
    read = load(table, line={"cycle_time": 11, "disassembly": "complete"})
    assert read.said == "" and dlbp.solve(read.instance).profit == pytest.approx(-2)
    for said in (refusal(table, line={"cycle_time": 11}), load(table).said):
        assert "one task is all that pays" in said and "--complete" in said
    assert "--station-cost" in refusal("task,time,revenue\nA,1,2\n", line={"cycle_time": 11})


def earned(instance):
    prices = {part.id: part.revenue for part in instance.parts}
    return {task.id: sum(prices[part] for part in task.parts) for task in instance.tasks}


def test_a_row_earns_its_revenue_once_whatever_it_releases(load):
    instance = load(
        "task,time,parts,revenue,required\nA,1,,2,\nB,1,lens;led,3,\nC,1,screws,1,x\n"
        "D,1,screws,5,\nE,1,,,yes\n"
    ).instance
    assert earned(instance) == {"A": 2, "B": 3, "C": 1, "D": 5, "E": 0}
    assert [part.id for part in instance.parts if part.required] == ["screws (C)", "E"]


def test_alternative_tasks_may_price_one_part_differently(load):
    instance = load(
        "task,time,input,outputs,parts,revenue\n"
        "pry,1,all,Rest,a,2\nsaw,1,all,rest,a,0.5\nmelt,1,all,,a;b;c,9\nend,1,rest,,b;c,4\n"
    ).instance
    assert earned(instance) == {"pry": 2, "saw": 0.5, "melt": 9, "end": 4}
    assert instance.tasks[0].outputs == ("rest",)


def test_a_part_that_is_spelt_in_two_ways_gets_a_warning(load):
    read = load("task,time,input,parts\npry,1,all,Cell\nsaw,1,all,cell\n")
    assert "taken as different parts: 'Cell' and 'cell'" in read.said


def test_settings_above_the_header(load):
    table = "Takt time: 1.5 min,,Max stations,3\nFormat,A4\ntask,time (s),revenue\nA,5,1\n"
    line = load(table, line={"station_cost": 1}).instance.line
    assert (line.cycle_time, line.max_stations) == (90, 3)
    assert load(table).instance.line.cycle_time == 60
