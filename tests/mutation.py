"""Plants a random sample of small bugs in `app`, one at a time, and says which of them the tests catch.

It rewrites source files, so it works only in a copy of the project. docs/testing.md gives the commands.
"""

import argparse
import ast
import builtins
import gc
import importlib.util
import json
import os
import random
import re
import signal
import sys
import time
from collections import Counter, defaultdict
from functools import partial
from importlib.machinery import SourceFileLoader
from itertools import accumulate, pairwise
from pathlib import Path
from types import CodeType, FunctionType

HOME = Path(__file__).resolve().parents[1]
PYTEST = ["-q", "-p", "no:cacheprovider", "-p", "no:xdist", "--tb=line", "--capture=sys"]
LIBRARIES = "numpy pandas scipy.stats openpyxl docx xlsxwriter hypothesis.strategies PySide6.QtWidgets"
BITWISE = {"RShift", "LShift", "BitOr", "BitAnd", "BitXor"}
IDENTITY = {"Is", "IsNot"}


def read(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()] if path.exists() else []


def append(path, record):
    with path.open("a", encoding="utf-8") as file:
        file.write(json.dumps(record) + "\n")


def is_plausible(name):
    """Nobody slips from * to >>, or from < to `is`. Nearly all such bugs crash, and would flatter the tests."""
    kind, *ends = name.split("_")
    if kind == "ReplaceBinaryOperator":
        return (ends[0] in BITWISE) == (ends[1] in BITWISE)
    return kind != "ReplaceComparisonOperator" or (ends[0] in IDENTITY) == (ends[1] in IDENTITY)


def annotations(source):
    lines = source.encode().splitlines()
    for node in ast.walk(ast.parse(source)):
        for annotation in filter(None, (getattr(node, "annotation", None), getattr(node, "returns", None))):
            if "Annotated" not in ast.unparse(annotation):  # Those hold the limits of fields.
                ends = (annotation.lineno, annotation.col_offset), (annotation.end_lineno, annotation.end_col_offset)
                yield [(line, len(lines[line - 1][:column].decode())) for line, column in ends]


def draw(options):
    import parso
    from cosmic_ray.ast import ast_nodes
    from cosmic_ray.mutating import mutate_code
    from cosmic_ray.operators.provider import OperatorProvider

    provider = OperatorProvider()
    operators = {name: provider[name]() for name in provider if not provider[name].arguments() and is_plausible(name)}
    population = []
    for path in sorted(Path("app").rglob("*.py")):
        source = path.read_text("utf-8")
        nodes, spans = list(ast_nodes(parso.parse(source))), list(annotations(source))
        nodes = [node for node in nodes if node.type not in ("name", "newline", "string", "trailer")]
        for name, operator in operators.items():
            starts = (start for node in nodes for start, _ in operator.mutation_positions(node))
            for occurrence, start in enumerate(starts):
                if not any(first <= start < last for first, last in spans):
                    population.append((path, name, occurrence, start[0]))
    (options.notes / "sample.jsonl").unlink(missing_ok=True)
    for number, (path, name, occurrence, line) in enumerate(
        random.Random(options.seed).sample(population, options.size)
    ):
        source = mutate_code(path.read_text("utf-8"), operators[name], occurrence)
        mutant = {"number": number, "path": path.as_posix(), "line": line, "operator": name, "source": source}
        append(options.notes / "sample.jsonl", mutant)
    print(f"Drew {options.size} of {len(population)} mutants.")


class Probes(ast.NodeTransformer):
    """Makes each statement in a function note that it ran, which costs far less than tracing."""

    def __init__(self, path):
        self.path, self.depth = path, 0

    def visit(self, node):
        is_function = isinstance(node, ast.FunctionDef)
        self.depth += is_function
        self.generic_visit(node)
        self.depth -= is_function
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if not (self.depth and isinstance(node, ast.stmt)) or is_docstring:
            return node
        probe = ast.parse(f"_ran_.add('{self.path}:{node.lineno}')").body[0]
        return [ast.increment_lineno(probe, node.lineno - 1), node]


def survey(options):
    """Runs the tests with no bug planted, and notes how long each takes and which statements it reaches."""
    import pytest

    ran = builtins._ran_ = set()
    plain = SourceFileLoader.get_code

    def get_code(loader, name):
        if name.split(".")[0] != "app":
            return plain(loader, name)
        path = Path(loader.path).resolve()
        tree = Probes(path.relative_to(Path.cwd()).as_posix()).visit(ast.parse(path.read_bytes()))
        return compile(tree, loader.path, "exec", dont_inherit=True)

    class Recorder:
        def pytest_collection_modifyitems(self, items):
            done = {test["id"] for test in read(options.notes / "tests.jsonl")}
            items[:] = [item for item in items if item.nodeid not in done]
            gc.freeze()

        def pytest_runtest_logstart(self):
            ran.clear()
            self.start, self.passed = sum(os.times()[:4]), True

        def pytest_runtest_logreport(self, report):
            self.passed &= report.passed
            if report.when == "teardown" and self.passed:
                seconds = sum(os.times()[:4]) - self.start
                append(options.notes / "tests.jsonl", {"id": report.nodeid, "seconds": seconds, "ran": list(ran)})

    SourceFileLoader.get_code = get_code
    pytest.main([*PYTEST, *options.rest], [Recorder()])


def statement(mutant):
    """The line at which the mutant's statement starts, or None if that runs only once, at an import or into a cache."""
    nodes = ast.walk(ast.parse(Path(mutant["path"]).read_bytes()))
    around = [node for node in nodes if isinstance(node, ast.stmt) and node.lineno <= mutant["line"] <= node.end_lineno]
    functions = [node for node in around[:-1] if isinstance(node, ast.FunctionDef)]
    decorators = {ast.unparse(decorator).partition("(")[0] for node in functions for decorator in node.decorator_list}
    return around[-1].lineno if functions and not decorators & {"cache", "lru_cache"} else None


def reaching(mutant, tests):
    """The tests that reach the mutant, with the quickest first and the cases of one test spread out."""
    path = mutant["path"]
    if line := statement(mutant):
        reached = [test for test in tests if f"{path}:{line}" in test["ran"]]
    else:  # A constant, a field or a decorator can act wherever its file is used.
        reached = [test for test in tests if path in test["files"]] or tests
    cases, rank = defaultdict(int), {}
    for test in sorted(reached, key=lambda test: test["seconds"]):
        cases[test["id"].partition("[")[0]] += 1
        rank[test["id"]] = (test["seconds"] + 0.02) * cases[test["id"].partition("[")[0]]
    return sorted(reached, key=lambda test: rank[test["id"]])


def codes(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes(constant)


def swap(path, original, mutated, functions):
    """Gives the functions that are already loaded their mutated code, which saves a new start."""
    old, new = (codes(compile(source, path, "exec", dont_inherit=True)) for source in (original, mutated))
    new = {(code.co_qualname, code.co_firstlineno): code for code in new}
    old = Counter((code.co_qualname, code.co_firstlineno) for code in old)
    for function in functions:
        key = function.__code__.co_qualname, function.__code__.co_firstlineno
        if function.__code__.co_filename == path and old[key] == 1:
            function.__code__ = new[key]


def in_child(work, limit):
    """The work gives 0 if its tests pass and 1 if one fails. Anything else has to be looked into."""
    import resource

    if not (child := os.fork()):
        status = 3
        try:
            os.setpgid(0, 0)
            resource.setrlimit(resource.RLIMIT_DATA, (6 << 30, 6 << 30))
            resource.setrlimit(resource.RLIMIT_CPU, (int(limit), int(limit)))
            status = work()
        finally:
            os._exit(status)
    deadline = time.monotonic() + 10 * limit
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        if time.monotonic() > deadline:
            os.killpg(child, signal.SIGKILL)
        time.sleep(0.02)
    return {0: "survived", 1: "caught", -signal.SIGKILL: "timed out"}.get(
        os.waitstatus_to_exitcode(ended[1]), "unclear"
    )


class Planter:
    """Each run goes on from the last: it skips the mutants that were caught, and the tests that a mutant survived."""

    def __init__(self, options):
        self.options, self.last, self.session = options, options.notes / "last.txt", None
        tests = {
            test["id"]: test for test in read(options.notes / "tests.jsonl") if re.search(options.only, test["id"])
        }
        self.tests = list(tests.values())
        for test in self.tests:
            test["ran"] = set(test["ran"])
            test["files"] = {place.partition(":")[0] for place in test["ran"]}
        self.results = read(options.notes / "results.jsonl")
        caught = {result["number"] for result in self.results if result["outcome"] == "caught"}
        self.mutants = [
            bug
            for bug in read(options.notes / "sample.jsonl")
            if bug["number"] not in caught and (not options.rest or str(bug["number"]) in options.rest)
        ]

    def pytest(self, ids, loop):
        import pytest

        class Plugin:
            def pytest_runtestloop(self, session):
                gc.freeze()
                gc.enable()
                return loop(session)

        gc.disable()
        files = sorted({test_id.partition("::")[0] for test_id in ids})
        return pytest.main([*PYTEST, f"--basetemp={self.options.notes / 'scratch'}", *files], [Plugin()])

    def run(self, session, ids):
        from _pytest.runner import runtestprotocol

        if session.testsfailed:
            self.last.write_text("the import", "utf-8")
            return 1
        known = {item.nodeid: item for item in session.items}
        for item, following in pairwise([*(known[test_id] for test_id in ids), None]):
            self.last.write_text(item.nodeid, "utf-8")
            for report in runtestprotocol(item, log=False, nextitem=following):
                if report.failed:
                    self.last.write_text(f"{item.nodeid}\n{report.longreprtext[-300:]}", "utf-8")
                    return 1
        return 0

    def afresh(self, mutant, original, ids):
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        self.pytest(ids, lambda session: os._exit(self.run(session, ids)))
        return 3

    def loaded(self, mutant, original, ids):
        swap(str(Path(mutant["path"]).resolve()), original, mutant["source"], self.functions)
        return self.run(self.session, ids)

    def plant(self, mutant, how):
        earlier = [
            result
            for result in self.results
            if result["number"] == mutant["number"] and result["outcome"] == "survived"
        ]
        survived = {name for entry in earlier for name in entry["ids"]}
        left = [test for test in reaching(mutant, self.tests) if test["id"] not in survived]
        spent = accumulate(test["seconds"] + 0.005 for test in left)
        chosen = [test for test, seconds in zip(left, spent, strict=True) if seconds <= self.options.cap]
        ids, path = [test["id"] for test in chosen], Path(mutant["path"])
        original, outcome = path.read_bytes(), "survived"
        limit = 10 + 2 * self.options.cap
        self.last.write_text("", "utf-8")
        if ids:
            Path(importlib.util.cache_from_source(path)).unlink(missing_ok=True)
            try:
                path.write_text(mutant["source"], "utf-8")
                outcome = in_child(partial(how, mutant, original, ids), limit)
            finally:
                path.write_bytes(original)
        last = self.last.read_text("utf-8")
        if outcome == "caught":  # The same test must pass without the bug.
            failed = [test_id for test_id in ids if test_id == last.partition("\n")[0]] or ids[:1]
            if in_child(partial(how, mutant | {"source": original}, original, failed), limit) != "survived":
                outcome = "unclear"
        result = {
            "number": mutant["number"],
            "outcome": outcome,
            "last": last,
            "ids": ids,
            "left": len(left) - len(ids),
        }
        append(self.options.notes / "results.jsonl", result)
        detail = f"{len(ids)} of {len(left)} tests" if outcome == "survived" else last.partition("\n")[0]
        print(mutant["number"], f"{path}:{mutant['line']}", outcome, detail, file=sys.__stderr__, flush=True)

    def all_loaded(self, mutants, session):
        assert not session.testsfailed, "The tests could not be collected."
        for path in sorted({mutant["path"] for mutant in mutants} | {file for t in self.tests for file in t["files"]}):
            importlib.import_module(path.removesuffix(".py").replace("/", "."))
        gc.unfreeze()
        self.session, self.functions = (
            session,
            [candidate for candidate in gc.get_objects() if type(candidate) is FunctionType],
        )
        gc.freeze()
        for mutant in mutants:
            self.plant(mutant, self.loaded)
        return True


def plant(options):
    for name in LIBRARIES.split():
        importlib.import_module(name)
    from hypothesis import Phase, settings

    settings.register_profile("default", phases=[Phase.explicit, Phase.generate])  # Shrinking only takes time.
    settings.load_profile("default")
    sys.dont_write_bytecode = True
    planter = Planter(options)
    inside = [mutant for mutant in planter.mutants if statement(mutant) and not options.afresh]
    for mutant in planter.mutants:
        if mutant not in inside:
            planter.plant(mutant, planter.afresh)
    if inside:
        planter.pytest([test["id"] for test in planter.tests], partial(planter.all_loaded, inside))


def main():
    steps = {step.__name__: step for step in (draw, survey, plant)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=steps)
    parser.add_argument("copy", type=Path, help="a copy of the project, whose files may be rewritten")
    parser.add_argument("notes", type=Path, help="a folder for the sample and the results")
    parser.add_argument("--seed", type=int, default=21)
    parser.add_argument("--size", type=int, default=160)
    parser.add_argument("--cap", type=float, default=3, help="seconds of tests for each mutant")
    parser.add_argument("--only", default="", help="run only the tests whose names match this pattern")
    parser.add_argument("--afresh", action="store_true", help="import the program anew for every mutant")
    options, rest = parser.parse_known_args()
    options.rest, options.notes = rest, options.notes.resolve()
    if options.copy.resolve() == HOME:
        parser.error("Name a copy of the project, and not the project itself.")
    options.notes.mkdir(parents=True, exist_ok=True)
    os.chdir(options.copy)
    sys.path[0] = str(Path.cwd())
    steps[options.step](options)


if __name__ == "__main__":
    main()
