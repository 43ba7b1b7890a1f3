"""Times a warm dlbp.solve beside the paper's program on Gurobi and CPLEX, under joint-equal.

python benchmarks/paper.py ../shared
"""

import argparse
import statistics
import subprocess
import timeit
from contextlib import suppress
from functools import partial
from pathlib import Path

import dlbp
from known import run_baseline


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path, help="the folder with benchmarks/ and baselines/")
    shared = parser.parse_args().shared
    ratios = []
    print(f"{'file':20}{'dlbp, ms':>10}{'paper, ms':>11}{'ratio':>8}")
    for path in sorted((shared / "benchmarks/paper").glob("*.json")):
        solve = partial(dlbp.solve, dlbp.read(path), "joint-equal")
        ours = statistics.median(timeit.repeat(solve, number=1, repeat=50))
        medians = []
        for solver in ("gurobi", "cplex"):
            script = shared / "baselines/paper_program.py"
            with suppress(subprocess.CalledProcessError):  # past a free licence's limit
                runs = [run_baseline(script, path, "joint-equal", 60, solver) for _ in range(3)]
                medians.append(statistics.median(run["seconds"] for run in runs))
        ratios.append(min(medians) / ours)
        print(f"{path.name:20}{ours * 1e3:10.3f}{min(medians) * 1e3:11.1f}{ratios[-1]:8.0f}")
    print(f"geometric mean: {statistics.geometric_mean(ratios):.0f} times faster")


if __name__ == "__main__":
    main()
