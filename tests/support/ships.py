from tests.support.small_studies import ANNUITY, accident, comparison, design, ship  # noqa: F401  LEGACY
