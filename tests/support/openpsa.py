"""Small Open-PSA files, written element by element."""

import shutil

import pytest

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="scram is not installed")


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


def event(name, expression='<float value="0.1"/>'):
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>'


def call(tag, *numbers):
    return f"<{tag}>" + "".join(f'<float value="{number}"/>' for number in numbers) + f"</{tag}>"


def model(*parts):
    return f'<opsa-mef><define-fault-tree name="tree">{"".join(parts)}</define-fault-tree></opsa-mef>'


TOP = gate("top", '<event name="a"/>')


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "model.xml").write_text(text, encoding="utf-8")
        return tmp_path / "model.xml"

    return save


TIME, A, B, C = "<system-mission-time/>", *(f'<basic-event name="{name}"/>' for name in "abc")
ABC = event("a", '<float value="0.1"/>') + event("b", '<float value="0.2"/>') + event("c", '<float value="0.3"/>')


def of(tag, *parts, attributes=""):
    inside = "".join(part if isinstance(part, str) else f'<float value="{part}"/>' for part in parts)
    return f"<{tag} {attributes}>{inside}</{tag}>"


def group(kind, first, *factors, members=(A, B, C), distribution=0.01):
    levels = [of("factor", factor, attributes=f'level="{level}"') for level, factor in enumerate(factors, first)]
    parts = of("members", *members), of("distribution", distribution), of("factors", *levels)
    return of("define-CCF-group", *parts, attributes=f'name="g" model="{kind}"')


Q = '<parameter name="q"/>'


def fork(name, *paths):
    states = (of("path", path, attributes=f'state="s{place}"') for place, path in enumerate(paths))
    return of("fork", *states, attributes=f'functional-event="{name}"')


def end(name):
    return f'<sequence name="{name}"/>'


def formula(inside, then):
    return of("collect-formula", inside) + then


def share(value, then):
    return of("collect-expression", value) + then


def event_tree(start, *more):
    names = [f'<define-functional-event name="{name}"/>' for name in "FG"]
    names += [f'<define-sequence name="{name}"/>' for name in "XYZ" if end(name) in start + "".join(more)]
    tree = of("define-event-tree", *names, *more, of("initial-state", start), attributes='name="T"')
    house = '<define-house-event name="h"><constant value="false"/></define-house-event>'
    gates = gate("f", of("or", A, B)), gate("g", of("or", A, C)), gate("k", of("or", C, '<house-event name="h"/>'))
    faults = of("define-fault-tree", *gates, ABC, house, attributes='name="faults"')
    return of("opsa-mef", '<define-initiating-event name="I" event-tree="T"/>', tree, faults)


F, G, K = (f'<gate name="{name}"/>' for name in "fgk")
SET = '<set-house-event name="h"><constant value="true"/></set-house-event>'
SECOND = fork("G", formula(of("not", G), end("Y")), formula(G, end("Z")))
EVENT_TREES = {
    # Both f and g hold with a, or else with b and c.
    "shared event": (
        [fork("F", formula(of("not", F), end("X")), formula(F, SECOND))],
        {"X": 0.72, "Y": 0.9 * 0.2 * 0.7, "Z": 0.1 + 0.9 * 0.06},
    ),
    "named branch": (
        [
            fork("F", formula(of("not", F), '<branch name="n"/>'), formula(F, '<branch name="n"/>')),
            of("define-branch", SECOND, attributes='name="n"'),
        ],
        {"Y": 0.63, "Z": 0.37},
    ),
    "three paths": (
        [
            fork(
                "F",
                formula(A, end("X")),
                formula(of("not", F), end("Y")),
                formula(of("and", of("not", A), B, C), end("Z")),
            )
        ],
        {"X": 0.1, "Y": 0.72, "Z": 0.054},
    ),
    "two formulas on a path": ([formula(F, formula(of("not", G), end("X")))], {"X": 0.126}),
    "house event": (
        [fork("F", formula(of("not", F), formula(K, end("X"))), formula(F, SET + formula(K, end("Y"))))],
        {"X": 0.72 * 0.3, "Y": 0.28},
    ),
    "expressions": (
        [
            share(
                0.5, fork("F", share(0.2, end("X")), share(0.7, fork("G", share(0.4, end("X")), share(0.6, end("Y")))))
            )
        ],
        {"X": 0.24, "Y": 0.21},
    ),
}
