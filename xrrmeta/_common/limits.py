"""The largest analysis that is accepted. Real reviews reach 180 studies and 167,885 events."""

MAX_STUDIES = 2_000
MAX_EVENTS_IN_STUDY = 1_000_000
MAX_EVENTS_IN_ANALYSIS = 5_000_000
MAX_ARM_SIZE = 10**12
MAX_ARM_RATIO = 10**6
