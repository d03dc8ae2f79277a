"""Names for an analysis that are safe in links and as files, and the same in every run."""

import hashlib
import json
import re
import unicodedata

from xrrmeta._findings import Finding


def identifier(finding: Finding) -> str:
    analysis = finding.analysis
    return _digest(analysis.review, analysis.analysis, analysis.subgroup)


def file_stem(finding: Finding) -> str:
    analysis = finding.analysis
    return _stem(analysis.review, analysis.analysis, analysis.subgroup)


def review_stem(review: str) -> str:
    return _stem(review)


def _digest(*names: str) -> str:
    return hashlib.blake2b(json.dumps(names).encode(), digest_size=6).hexdigest()


def _stem(*names: str) -> str:
    """The digest keeps apart names that differ only in case or in what is dropped here."""
    words = unicodedata.normalize("NFKD", " ".join(names)).encode("ascii", "ignore").decode()
    readable = "-".join(re.findall(r"\w+", words))
    return f"{readable[:60].rstrip('-')}-{_digest(*names)}".lstrip("-")
