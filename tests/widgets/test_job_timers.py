"""In a process of its own, since the failure is a crash."""

import subprocess
import sys

from tests.support.paths import ROOT

SCRIPT = """
import gc, time
from PySide6.QtCore import QCoreApplication
from widgets.jobs import JobRunner

application, results = QCoreApplication([]), []
runner = JobRunner()

def turn(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        application.processEvents()

for number in range(20):
    runner.start("sum", lambda progress, number=number: number, results.append)
    time.sleep(0.21 if number < 3 else 0)  # A busy window: the job tires of waiting for its timer, and ends.
    while not runner.idle:
        application.processEvents()
    gc.collect()
    litter = [bytes(size) for size in range(512) for _ in range(20)]  # Takes the place of what was freed.
    turn(0.01)
runner.close()
print(results == list(range(20)))
"""


def test_a_job_may_be_freed_before_its_timer_fires():
    command = [sys.executable, "-X", "dev", "-c", SCRIPT]  # Freed memory is then overwritten, so a use of it shows.
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120, check=False)
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, "True", "")
