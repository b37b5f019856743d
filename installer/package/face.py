"""KeelRisk for scripts and notebooks. The manual's python.md describes it.

    import keelrisk
    result = keelrisk.open_study("ship.keelrisk").with_parameters(p_sink=0.1).run()["Total"]
    result.pll, result.verdict, result.curve

Only the names in `__all__` are public. The modules inside this package may change in any release.
"""

import typing as _typing

from app import __version__

if _typing.TYPE_CHECKING:
    from app.api.messages import KeelRiskError, KeelRiskWarning
    from app.api.results import Result, Results
    from app.api.study import Study, open_example, open_study

__all__ = [
    "KeelRiskError",
    "KeelRiskWarning",
    "Result",
    "Results",
    "Study",
    "__version__",
    "open_example",
    "open_study",
]


def _load() -> None:
    """Not on import: the `keelrisk` command passes through this file, and the window must not wait for pandas."""
    # Where a script has loaded PySide6 after a part of pydantic, PySide6's import hook makes a circle of the rest.
    import pydantic.errors  # noqa: F401

    from app.api import messages, painters, results, study
    from main import paint, save_figure

    painters.paint, painters.save_figure = paint, save_figure
    messages.KeelRiskError.__module__ = messages.KeelRiskWarning.__module__ = __name__  # As a traceback names them.
    known = {**vars(messages), **vars(results), **vars(study)}
    globals().update({name: known[name] for name in __all__ if name != "__version__"})


if not _typing.TYPE_CHECKING:  # A type checker would take any misspelt name for an attribute.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        _load()
        return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
