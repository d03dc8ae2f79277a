"""A drug's safety record: registry records and ADaM data, pooled into one analysis a term."""

from xrrmeta._reading.safety.adam_files import adam_columns
from xrrmeta._reading.safety.record import SafetyRecord
from xrrmeta._reading.safety.suggestion import suggest_arms

__all__ = ["SafetyRecord", "adam_columns", "suggest_arms"]
