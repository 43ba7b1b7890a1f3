import json
import math
import tracemalloc

import pytest

import dlbp
from dlbp.testing import random_instance
from support import table

DISTRIBUTIONS = ["normal", "lognormal", "gamma", "uniform"]


def designs(formulation, seeds):
    for instance in map(random_instance, seeds):
        result = dlbp.solve(instance, formulation)
        if any(station.std for station in result.stations):
            yield instance, result


def test_under_normal_times_it_agrees_with_the_evaluator():
    products, inside = 20_000, []
    for seed, (instance, result) in enumerate(designs("individual", range(400))):
        drawn = dlbp.simulate(instance, result, products, seed=seed)
        pairs = [(drawn.reliability, drawn.interval, result.reliability)]
        for station, load in zip(drawn.stations, result.stations, strict=True):
            pairs.append((station.overrun, station.interval, load.overrun))
        for share, (low, high), exact in pairs:
            assert abs(share - exact) <= 5 * math.sqrt(exact * (1 - exact) / products) + 2e-4
            if 0.005 < exact < 0.995:
                inside.append(low <= exact <= high)
    # An interval that is too wide would be as wrong as one that is too narrow.
    assert len(inside) > 100 and 0.89 <= sum(inside) / len(inside) < 0.995


@pytest.mark.filterwarnings("ignore:uniform times")
@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_robust_designs_keep_their_promise(distribution):
    tried = 0
    for instance, result in designs("robust", range(100)):
        if all(task.mean or not task.std for task in instance.tasks):
            drawn = dlbp.simulate(instance, result, 20_000, distribution=distribution)
            assert drawn.interval[0] >= 1 - instance.line.alpha
            tried += 1
    assert tried > 25


# One task of mean 4 and deviation 2 against a cycle of 7, from each distribution's own formula.
@pytest.mark.parametrize(
    ("distribution", "overrun"),
    [
        ("normal", 0.066807),
        ("lognormal", math.erfc(math.log(1.75 * 1.25**0.5) / (2 * math.log(1.25)) ** 0.5) / 2),
        ("gamma", math.exp(-7) * (1 + 7 + 7**2 / 2 + 7**3 / 6)),
        ("uniform", (4 + 2 * 3**0.5 - 7) / (4 * 3**0.5)),
    ],
)
def test_each_distribution_has_its_known_tail(distribution, overrun):
    instance = table(("a", 4, 2, 1), cycle_time=7)
    (station,) = dlbp.simulate(instance, [["a"]], 2_000_000, distribution=distribution).stations
    assert station.overrun == pytest.approx(overrun, abs=8e-4)
    if distribution == "uniform":
        assert station.mean_excess == pytest.approx((4 + 2 * 3**0.5 - 7) / 2, rel=0.01)


def test_fixed_times_forgive_rounding_and_nothing_more():
    instance = table(("a", 0.1, 0, 1), ("b", 0.2, 0, 1), ("c", 0.301, 0, 1), cycle_time=0.3)
    drawn = dlbp.simulate(instance, [["a", "b"], [], ["c"]], 100, distribution="gamma")
    assert [station.overrun for station in drawn.stations] == [0, 0, 1]
    # Wilson's interval for none of 100.
    assert drawn.interval == pytest.approx((0, 0.036993), abs=1e-6)


def test_the_seed_decides():
    instance = table(("a", 8, 2, 1))
    runs = [dlbp.simulate(instance, [["a"]], 5000, seed=seed).stations for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def test_memory_does_not_grow_with_the_products():
    instance = table(("a", 8, 2, 1))
    dlbp.simulate(instance, [["a"]], 1)
    tracemalloc.start()
    dlbp.simulate(instance, [["a"]], 5_000_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4_000_000


def test_bad_input():
    instance = table(("wait", 0, 1, 1))
    for design, keywords, message in [
        ([["wiat"]], {}, "station 1: unknown task 'wiat'; did you mean 'wait'"),
        ([["wait"]], {"products": 0}, "products: must be at least 1"),
        ([["wait"]], {"seed": -1}, "seed: must be at least 0"),
        ([["wait"]], {"distribution": "beta"}, "must be 'normal', "),
        ([["wait"]], {"distribution": "gamma"}, "about a mean of 0: 'wait'"),
    ]:
        with pytest.raises(dlbp.InputError, match=message):
            dlbp.simulate(instance, design, **keywords)
    with pytest.warns(dlbp.InputWarning, match="below 0"):
        dlbp.simulate(instance, [["wait"]], 10, distribution="uniform")


def test_the_command(cli, save):
    check = ["check", "example:pen", save([["B1", "B3", "B7", "B10"], ["B12"]])]
    verdict = json.loads(cli(*check, "--simulate", 50_000, "--seed", 3, "--json").stdout)
    low, high = verdict["simulation"]["interval"]
    assert low < verdict["simulated_reliability"] < high and low < verdict["reliability"] < high
    assert len(verdict["simulation"]["stations"]) == 2
    shown = cli(*check, "--simulate", 1000, "--distribution", "gamma").stdout
    assert "1,000 products with gamma times" in shown and "95% interval" in shown
    assert "go with --simulate" in cli(*check, "--seed", 3).stderr
