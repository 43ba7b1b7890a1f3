"""Holds the search to three independent references on generated instances.

python benchmarks/exactness.py [--small 30000] [--medium 3000] [--mip 300] [--first-seed 0]
"""

import argparse
import sys
from collections import Counter
from random import Random

import dlbp
from dlbp.testing import brute_force, random_instance

FORMULATIONS = ["joint", "joint", "joint-equal", "individual", "bonferroni", "robust"]


def case(seed: int, size: int | None) -> tuple[dlbp.Instance, dict]:
    random = Random(seed)
    instance = random_instance(seed, size)
    rule = {"formulation": random.choice(FORMULATIONS)}
    if rule["formulation"] in ("joint", "bonferroni") and random.random() < 0.3:
        shares = [random.choice([0.001, 0.3, 1, 5]) for _ in range(instance.line.max_stations)]
        rule["weights"] = [share / sum(shares) for share in shares]
    return instance, rule


def agrees(instance: dlbp.Instance, rule: dict, best: float | None) -> bool:
    """Every method proves the same profit, and stopping early leaves a true bound."""
    noise = 1e-6 * abs(best or 0) + 1e-9
    for method in ("auto", "beam", "atlas"):
        result = dlbp.solve(instance, **rule, backend="search", options={"method": method})
        if result.status != ("infeasible" if best is None else "optimal"):
            return False
        if best is not None and abs(result.profit - best) > noise:
            return False
    early = dlbp.solve(instance, **rule, backend="search", gap=0.1, options={"method": "beam"})
    return best is None or early.bound >= best - noise


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", type=int, default=30_000, help="cases against brute force")
    parser.add_argument("--medium", type=int, default=3000, help="cases with the rules off")
    parser.add_argument("--mip", type=int, default=300, help="cases against SCIP")
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()
    references = [
        ("brute force", given.small, [None], None),
        ("the rules off", given.medium, range(9, 17), {"options": {"rules": False}}),
        ("SCIP", given.mip, range(9, 15), {"backend": "scip"}),
    ]
    wrong = 0
    for name, count, sizes, solver in references:
        tally = Counter()
        for seed in range(given.first_seed, given.first_seed + count):
            instance, rule = case(seed, sizes[seed // 2 % len(sizes)])
            if solver is None:
                best = brute_force(instance, **rule)
            else:
                reference = dlbp.solve(instance, **rule, **solver, time_limit=5)
                if reference.status not in ("optimal", "infeasible"):
                    tally["too slow to tell"] += 1
                    continue
                best = reference.profit
            if agrees(instance, rule, best):
                tally["agree" if best is not None else "agree that none exists"] += 1
            else:
                wrong += 1
                print(f"WRONG against {name}: seed {seed}, {rule}", flush=True)
        print(f"{name}: {dict(tally)}", flush=True)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
