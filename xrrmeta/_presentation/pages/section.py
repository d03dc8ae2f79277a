"""What another part of the presentation can put at the top of the front page."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from markupsafe import Markup

from xrrmeta._presentation.charts.parts import Figure


class Section(NamedTuple):
    html: Markup
    style: str = ""
    # Runs once at load. It can read `data` as `report.screen`, and call `element`.
    script: str = ""
    data: Any = None
    # Drawn in the `<figure data-kind>` of the same name.
    figures: Mapping[str, Figure] = MappingProxyType({})
