"""Solves the rows of known.csv, checks each profit, and times the plain search beside it.

python benchmarks/known.py ../shared [--sets paper cad core] [--time-limit 60]
"""

import argparse
import csv
import json
import subprocess
import sys
from pathlib import Path

import dlbp


def run_baseline(script: Path, *arguments: object) -> dict:
    command = [sys.executable, "-B", str(script), *map(str, arguments)]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def verdict(result: dlbp.Result, known: float, proved: bool) -> str:
    """Compare with a known design. WRONG is a contradiction, not a slow solve."""
    noise = 1e-6 * abs(known)
    if result.status == "infeasible" or (result.bound is not None and result.bound < known - noise):
        return "WRONG"
    if result.profit is None or result.profit < known - noise:
        return "below"
    if result.profit > known + noise:
        return "WRONG" if proved else "better"
    return "same"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path, help="the folder with benchmarks/ and baselines/")
    parser.add_argument("--sets", nargs="+", default=["paper", "cad", "core"])
    parser.add_argument("--formulations", nargs="+")
    parser.add_argument("--match", default="", help="only files whose name holds this")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--no-baseline", action="store_true")
    given = parser.parse_args()

    with (given.shared / "benchmarks/known.csv").open(newline="") as file:
        rows = [
            row
            for row in csv.DictReader(file)
            if row["file"].split("/")[0] in given.sets
            and given.match in row["file"]
            and row["formulation"] in (given.formulations or [row["formulation"]])
        ]
    dlbp.solve(dlbp.read("example:pen"))  # loads the engine, which is start-up
    print(f"{'file':26}{'formulation':13}{'status':10}{'profit':>9}{'gap':>8}  {'known':7}", end="")
    print(f"{'seconds':>9}{'plain search':>18}")
    ours = theirs = proved = wrong = 0
    for row in rows:
        path, formulation = given.shared / "benchmarks" / row["file"], row["formulation"]
        instance = dlbp.read(path)
        result = dlbp.solve(
            instance, formulation, "search", given.time_limit, threads=given.threads
        )
        outcome = verdict(result, float(row["profit"]), row["proved"] == "yes")
        beside = ""
        if not given.no_baseline:
            script = given.shared / "baselines/plain_search.py"
            plain = run_baseline(script, path, formulation, given.time_limit)
            theirs += plain["seconds"]
            beside = f"{plain['seconds']:.4f}{'' if plain['proved'] else ' unproved'}"
        ours += result.seconds
        proved += result.status == "optimal"
        wrong += outcome == "WRONG"
        print(
            f"{row['file']:26}{formulation:13}{result.status:10}{result.profit or 0:9.2f}"
            f"{result.gap or 0:8.2%}  {outcome:7}{result.seconds:9.4f}{beside:>18}",
            flush=True,
        )
    print(f"{proved} of {len(rows)} proved, {wrong} wrong, in {ours:.3f} s")
    if theirs:
        print(f"the plain search took {theirs:.3f} s, {theirs / ours:.1f} times as long")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
