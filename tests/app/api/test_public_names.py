"""Scripts rely on every line of public_names.txt. Lines and optional arguments may be added, and nothing taken away."""

import inspect
from pathlib import Path

import keelrisk


def described(name, member):
    if isinstance(member, property):
        return f"{name}: {inspect.signature(member.fget).return_annotation}"
    return f"{name}{inspect.signature(member)}".replace('"', "").replace("'", "")


def public_names():
    for name in dir(keelrisk):
        member = getattr(keelrisk, name)
        if inspect.isclass(member):
            yield f"class {name}({member.__base__.__name__})"
            special = ["__init__"] if name == "Study" else ["__getitem__", "__iter__", "__len__"]
            for key, attribute in sorted(vars(member).items()):
                if not key.startswith("_") or key in special:
                    yield described(f"{name}.{key}", attribute)
        else:
            yield described(name, member) if callable(member) else name


def test_the_public_names_and_signatures_are_the_promised_ones():
    promised = Path(__file__).with_name("public_names.txt").read_text(encoding="utf-8")
    assert list(public_names()) == promised.splitlines()
