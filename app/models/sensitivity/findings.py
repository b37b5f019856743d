"""The findings of a sensitivity analysis."""

from app.core.findings import note

VALUE_LEFT_OUT = note(
    "sensitivity.value_left_out", "With “{label}” at {value} there is no result, so that value is left out. {reason}"
)
