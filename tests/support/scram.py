"""SCRAM, an independent solver of Open-PSA models."""

import subprocess

from defusedxml.ElementTree import fromstring

ARALIA = ("chinese", "baobab1", "das9204", "das9601", "isp9601", "edfpa14b")
OPTIONS = ("--bdd", "--probability", "true", "--ccf", "true", "--limit-order", "1")


def scram(path):
    """Each top's probability, and the seconds that SCRAM itself reports for them.

    It cannot leave out cut sets, so they are cut to the first order, which does not touch the exact probability.
    """
    done = subprocess.run(["scram", *OPTIONS, path], capture_output=True, check=False, timeout=300)
    assert done.returncode == 0, done.stderr
    report = fromstring(done.stdout)
    tops = {top.get("name"): float(top.get("probability")) for top in report.iter("sum-of-products")}
    return tops, sum(float(part.text) for times in report.iter("calculation-time") for part in times)


def report(*arguments):
    done = subprocess.run(["scram", *OPTIONS, *arguments], capture_output=True, check=False, timeout=300)
    assert done.returncode == 0, done.stderr
    return fromstring(done.stdout)


def scram_sequences(*paths):
    return {
        start.get("name"): {sequence.get("name"): float(sequence.get("value")) for sequence in start.iter("sequence")}
        for start in report(*paths).iter("initiating-event")
    }


def scram_spread(path, trials):
    """The mean and the standard deviation of the first top."""
    measure = report("--uncertainty", "true", "--num-trials", str(trials), "--seed", "1", path).find(".//measure")
    return float(measure.find("mean").get("value")), float(measure.find("standard-deviation").get("value"))
