"""`xrrmeta check`."""

from tests.reading.helpers import BODY, HEADER
from xrrmeta._cli.check import check
from xrrmeta._settings.reading import ReadSettings


def test_shows_columns_analyses_and_problems(tmp_path, capsys):
    (tmp_path / "good.csv").write_text(f"Trial,ai,n1i,ci,n2i\n{BODY}C,NR,5,1,5")
    (tmp_path / "bad.csv").write_text(f"{HEADER}A,9,5,1,5")
    (tmp_path / "empty.csv").touch()
    assert check([str(tmp_path)], ReadSettings()) == 0
    output = capsys.readouterr().out
    assert "events_treated = 'ai'" in output
    assert "2 studies: treated 3/150, control 7/150" in output
    assert "left out, row 4: 'C'" in output
    assert "1 ready, 1 invalid" in output
    assert output.endswith("Unreadable files: 1.\n")
    assert check([str(tmp_path)], ReadSettings(strict=True)) == 2
    assert check([str(tmp_path / "empty.csv")], ReadSettings()) == 2
    assert check([str(tmp_path / "absent.csv")], ReadSettings()) == 2


def test_the_users_text_is_inert(tmp_path, capsys):
    path = tmp_path / "\x1b[2J.csv"
    path.write_text(f"outcome,{HEADER}[red]\x1b[2J\u202e,A,1,9,1,9", encoding="utf-8")
    check([str(path)], ReadSettings())
    output = capsys.readouterr().out
    assert "[red]\ufffd[2J\\u202e" in output
    assert "\x1b" not in output
