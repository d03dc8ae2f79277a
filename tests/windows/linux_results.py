"""Run on Linux, this writes the summaries that Windows must then give, byte for byte."""

from tests.support import PAPER_DATA, ROOT, run

FOLDER = ROOT / "results" / "linux"
COCHRANE = sorted((ROOT.parent / "shared/data/cochrane").glob("*.csv"))[:30]
PAPER = sorted(PAPER_DATA.glob("*.csv"))
CASES = {
    "paper": PAPER,
    "paper-review": [*PAPER, "--preset", "review"],
    **({"cochrane": COCHRANE} if COCHRANE else {}),
}

if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    for name, words in CASES.items():
        printed = run("xrrmeta", "analyze", *words, "--format", "csv", encoding="utf-8").stdout
        (FOLDER / f"{name}.csv").write_bytes(printed.encode())
