"""Make .venv from the locked versions if need be, then start KeelRisk.

python installer/start.py              open the window; with no display, run the RoPax example to files
python installer/start.py ARGS         run `main.py ARGS`
python installer/start.py test [ARGS]  run the tests, passing ARGS to pytest
python installer/start.py setup        only install, for later use with no network
"""

import sys
from pathlib import Path

if __name__ == "__main__":
    # Nothing else is imported before this check, so that an old Python gets a sentence and not a traceback.
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("KeelRisk needs Python 3.11 or later, and this is Python " + sys.version.split()[0] + ".")
    sys.path[0:0] = [str(Path(__file__).resolve().parent.parent)]

    from installer.launch import main

    sys.exit(main(sys.argv[1:]))
