"""The findings of a hazard register."""

from app.core.findings import Stake, caveat, note, nothing_yet

NO_HAZARDS_YET = nothing_yet(
    "hazards.none_yet", "The register has no hazards yet.", "Type them into the worksheet, or paste them from Excel."
)
NO_MODEL = caveat(
    "hazards.no_model",
    "a high hazard with no model",
    Stake.UNJUDGED,
    "{hazards} {hazards:ranks|rank} high, and no model quantifies {hazards:it|them}.",
    "{hazards:Link one|Link one to each}.",
)
NOT_RANKED = caveat(
    "hazards.not_ranked",
    "hazards that are not ranked",
    Stake.HIGHER,
    "{hazards:# hazard} cannot be ranked without both indices.",
    "Give the frequency index and the severity index.",
)
CELLS_NOT_COUNTED = caveat(
    "hazards.cells_not_counted",
    "indices that cannot be used",
    Stake.HIGHER,
    "{cells:# cell} of the worksheet cannot be used, and {cells:is|are} not counted.",
    "Correct {cells:it|them}.",
)
MODEL_DELETED = note(
    "hazards.model_deleted",
    "The {hazards:model|models} of {hazards} {hazards:was|were} deleted.",
    "Link {hazards:another|others}.",
)
UNCHECKED_SCALE = note(
    "hazards.unchecked_scale",
    "The default scale of spills is the IMO's, but was not checked against the text of its guidelines.",
)
