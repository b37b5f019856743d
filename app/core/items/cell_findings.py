"""Collects the findings on the cells of one item, so that one trouble in many cells is listed once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from app.core.findings import Detail, Finding


class CellFindings:
    def __init__(self) -> None:
        self.count, self.has_error = 0, False
        self._alike: dict[tuple[str, str | None], list[tuple[Finding, Sequence[Detail], str]]] = {}

    def add(self, finding: Finding, cells: Sequence[Detail], where: str = "") -> None:
        """`finding` has no place yet, and each of `cells` has a name and a place. `where` is as in `error_finding`."""
        self.count, self.has_error = self.count + 1, self.has_error or finding.is_error
        self._alike.setdefault((finding.fingerprint, finding.item), []).append((finding, cells, where))

    def gathered(self) -> list[Finding]:
        """Each stands at its first cell, and has all its cells as its details."""
        findings = []
        for alike in self._alike.values():
            (finding, (first, *_), where), cells = alike[0], [cell for _, cells, _ in alike for cell in cells]
            # With its cells among its values, an accepted caveat opens again when it arises in another cell.
            values: dict[str, object] = {**finding.values, "cells": [cell.text for cell in cells]}
            if finding.is_error:
                reason = f"{first.text}{' (and other cells)' * (len(alike) > 1)}: {finding.message}"
                values, cells = {"where": where, "reason": reason}, cells if len(cells) > 1 else []
            findings.append(replace(finding, values=values, place=first.place or finding.place, details=cells))
        return findings
