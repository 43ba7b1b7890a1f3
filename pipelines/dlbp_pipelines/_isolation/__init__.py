"""Runs each solve in a process of its own.

A worker talks to a keeper: a process that has loaded the plugins but never solves. The keeper
forks a process for each solve, which takes milliseconds where a new interpreter takes most of a
second. It stops that process at the hard limits, and when the worker goes away.
"""

from dlbp_pipelines._isolation._keeper import Keeper, Stopped
from dlbp_pipelines._isolation._messages import Failure

__all__ = ["Failure", "Keeper", "Stopped"]
