"""Names for an analysis that are safe in links and as files, and the same in every run."""

import hashlib
import json
import re
import unicodedata

from xrrmeta._findings import Finding


def identifier(finding: Finding) -> str:
    analysis = finding.analysis
    key = json.dumps([analysis.review, analysis.analysis, analysis.subgroup])
    return hashlib.blake2b(key.encode(), digest_size=6).hexdigest()


def file_stem(finding: Finding) -> str:
    """The identifier keeps apart names that differ only in case or in what is dropped here."""
    analysis = finding.analysis
    words = unicodedata.normalize(
        "NFKD", f"{analysis.review} {analysis.analysis} {analysis.subgroup}"
    )
    readable = "-".join(re.findall(r"\w+", words.encode("ascii", "ignore").decode()))
    return f"{readable[:60].rstrip('-')}-{identifier(finding)}".lstrip("-")
