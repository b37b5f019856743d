"""Runs every benchmark beside its peer: `python -m tests.benchmarks [NAME ...]`. It fails if one misses its target."""

import importlib
import sys
import tempfile
from pathlib import Path

names = sys.argv[1:] or sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
print("| figure | measured | target | detail |\n|---|---|---|---|")
missed = False
for name in names:
    with tempfile.TemporaryDirectory() as folder:
        for figure in importlib.import_module(f"tests.benchmarks.bench_{name}").run(Path(folder)):
            print(figure, flush=True)
            missed |= not figure.is_met
sys.exit(missed)
