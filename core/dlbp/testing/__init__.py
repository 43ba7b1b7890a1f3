"""Checks for plugin authors: random instances, a brute force, and the behavioural suite."""

from dlbp.testing._brute_force import brute_force
from dlbp.testing._random_instances import random_instance
from dlbp.testing._suite import check_backend, check_formulation, check_solve

__all__ = ["brute_force", "check_backend", "check_formulation", "check_solve", "random_instance"]
