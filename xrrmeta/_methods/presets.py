"""The presets: named sets of defaults, which a setting that is given outranks."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xrrmeta._common.declarations import Register
from xrrmeta._methods.comparators import COMMON_EFFECT
from xrrmeta._records import AS_PUBLISHED


@dataclass(frozen=True, kw_only=True)
class Preset:
    """The settings of one way to analyse a review."""

    name: str
    # What a user who is choosing a preset is told.
    summary: str
    # The defaults that differ from the settings' released ones.
    defaults: Mapping[str, Any]
    # The comparators to show. None leaves them to the model.
    comparators: tuple[str, ...] | None
    # Shown for an analysis with no published result: the first of these that suits its data.
    in_place_of_published: tuple[str, ...]


PRESETS = Register[Preset]()

PAPERS_PRESET = PRESETS.declare(
    Preset(
        name="paper",
        summary="The published XRRmeta method: a rate ratio that allows for any heterogeneity.",
        defaults={},
        comparators=None,
        in_place_of_published=(),
    )
)

REVIEW_PRESET = PRESETS.declare(
    Preset(
        name="review",
        summary="Recommended for reviews: an odds ratio that allows for typical heterogeneity, "
        "beside the results for one common effect and for any heterogeneity.",
        defaults={
            "model": "normal",
            "tau_prior": "typical",
            "subgroups": True,
            "guess_arms": False,
        },
        comparators=(COMMON_EFFECT.name, AS_PUBLISHED),
        in_place_of_published=("MH-RR", "MH"),
    )
)

# The settings whose defaults depend on the preset. None stands for the preset's value.
SET_BY_PRESET = frozenset(name for preset in PRESETS.values() for name in preset.defaults)
