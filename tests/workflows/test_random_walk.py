import os

import pytest

from tests.support.walk import Walk


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_walk(user, tmp_path, seed):
    """KEELRISK_WALK sets the number of steps. The fixture fails on a thread or a widget that is left."""
    walk = Walk(user, tmp_path, seed)
    walk.run(int(os.environ.get("KEELRISK_WALK", "250")))
    assert walk.shown > 10 and walk.typed > 1
