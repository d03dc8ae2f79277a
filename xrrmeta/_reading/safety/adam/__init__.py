"""CDISC ADaM: from the rows of ADSL and ADAE to each trial's counts."""
