from collections.abc import Callable

from app.examples import FOLDER
from app.study.storage import SUFFIX, save_study
from app.study.study import Study
from installer.examples.illustrative import assessment, drift_grounding, whole_ship
from installer.examples.published import cruise_scenarios, cruise_tree, ropax, ropax_fit, two_ships
from installer.examples.tanker import tanker

STUDIES: tuple[Callable[[], Study], ...] = (
    ropax,
    ropax_fit,
    cruise_tree,
    cruise_scenarios,
    two_ships,
    whole_ship,
    drift_grounding,
    assessment,
    tanker,
)

if __name__ == "__main__":
    for make in STUDIES:
        save_study(make(), FOLDER / (make.__name__.replace("_", "-") + SUFFIX))
