"""What the statistics hand to the presentation. A finding is complete: showing it computes none."""

from xrrmeta._findings.cautions import Caution
from xrrmeta._findings.classical import Classical, Comparator
from xrrmeta._findings.exact import (
    Conclusion,
    Curve,
    Heterogeneity,
    Interval,
    Ratios,
    ratio_of,
)
from xrrmeta._findings.finding import (
    COMMON_EVENTS,
    Finding,
    Margin,
    Primary,
    Risks,
    Status,
    SubgroupTest,
    Totals,
    UpperBounds,
)
from xrrmeta._methods.models import Measure

__all__ = [
    "COMMON_EVENTS",
    "Caution",
    "Classical",
    "Comparator",
    "Conclusion",
    "Curve",
    "Finding",
    "Heterogeneity",
    "Interval",
    "Margin",
    "Measure",
    "Primary",
    "Ratios",
    "Risks",
    "Status",
    "SubgroupTest",
    "Totals",
    "UpperBounds",
    "ratio_of",
]
