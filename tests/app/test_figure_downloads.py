"""A download of figures that would be empty or partial says so."""

from zipfile import ZipFile

from xrrmeta._app import downloads

HEADER = "outcome,study,events_treated,n_treated,events_control,n_control\n"


def made(folder, monkeypatch, rows, **settings):
    monkeypatch.chdir(folder)
    (folder / "input").mkdir()
    (folder / "input/trials.csv").write_text(HEADER + rows)
    downloads.make(downloads.Job(1, "figures", {"step": 0.05, **settings}, ""), outcome := {})
    return outcome


def test_with_no_estimate_there_is_no_download(tmp_path, monkeypatch):
    outcome = made(tmp_path, monkeypatch, "Death,A,0,9,0,9\n")
    assert "download" not in outcome
    assert "no figures" in outcome["text"]


def test_a_partial_download_counts_what_it_has(tmp_path, monkeypatch):
    monkeypatch.setattr(downloads, "MOST_WITH_FIGURES", 1)
    rows = "Death,A,0,9,0,9\nRash,A,1,90,1,90\nFever,A,8,90,0,90\n"
    outcome = made(tmp_path, monkeypatch, rows, forest={"dpi": 50})
    assert "only 1 of the 3 analyses" in outcome["text"]
    with ZipFile(next(tmp_path.rglob(outcome["download"]))) as archive:
        assert archive.read("figures/README.txt").decode().strip() == outcome["text"]
        forests = [name for name in archive.namelist() if "-forest." in name]
    assert all("Fever" in name for name in forests)
    assert {name.rpartition(".")[2] for name in forests} == {"svg", "png", "pdf", "tiff", "eps"}
