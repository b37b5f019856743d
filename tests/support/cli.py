import json

import main


class Cli:
    def __init__(self, capsys):
        self.capsys = capsys

    def run(self, *arguments):
        status = main.main([str(argument) for argument in arguments])
        return status, *self.capsys.readouterr()

    def json(self, *arguments):
        status, out, err = self.run(*arguments, "--json")
        assert status == 0, err
        return json.loads(out)

    def refusal(self, *arguments):
        status, out, err = self.run(*arguments)
        assert (status, out, len(err.splitlines())) == (2, "", 1), err
        return err


def messages(output, kind=None):
    """Those of the findings in the JSON output, or of one kind of them, as one text."""
    return " ".join(finding["message"] for finding in output["findings"] if kind in (None, finding["kind"]))


def at(curve, n, key="F"):
    """F(n) of a curve in the JSON output."""
    return next((value for step, value in zip(curve["n"], curve[key], strict=True) if step >= n * (1 - 1e-12)), 0)
