"""Under `ulimit -v`, oxidd must never get to abort the process."""

import os
import subprocess
import sys

import pytest

from tests.support.paths import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux limits a process's address space so")

START = """
import pathlib, resource
from oxidd.bdd import BDDManager
from app.errors import InputError
from app.progress import silent
from app.risk.faults.logic import Gate
from app.risk.faults.managers import new_manager
from app.risk.faults.solver import solve

def limit(size):
    resource.setrlimit(resource.RLIMIT_AS, (size, size))

def solve_one():
    return solve({"top": Gate("and", ("a", "b"))}, ["top"], [], silent)
"""


def output(code):
    env = {name: value for name, value in os.environ.items() if name != "OXIDD_STACK_SIZE"}
    env["OPENBLAS_NUM_THREADS"] = "1"  # Or the room that is left would hang on the number of cores.
    command = [sys.executable, "-c", START + code]
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_many_trees_are_solved_in_six_gigabytes():
    code = """
limit(6_000_000 * 1024)
lingering = [new_manager(BDDManager, 1000, 100) for _ in range(10)]
print(len([solve_one() for _ in range(300)]))
"""
    assert output(code) == "300\n"


def test_with_no_room_a_tree_is_refused():
    code = """
limit(int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + 4 * 2**20)
try:
    solve_one()
except InputError as error:
    print(error)
"""
    assert "not enough memory" in output(code)
