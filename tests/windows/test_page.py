from tests.app.support import App, Tab
from tests.windows.support import TABLE, family_of, in_new_console, press_ctrl_c, wait_until_ended


def test_the_page_makes_a_report_and_ctrl_c_leaves_nothing(tmp_path):
    temp = tmp_path / "Иванов"
    temp.mkdir()
    env = dict.fromkeys(["TEMP", "TMP"], str(temp))
    with in_new_console("xrrmeta", "app", "--no-browser", cwd=tmp_path, **env) as process:
        app = App(process, temp)
        tab = Tab(app)
        assert tab.add("試験.csv", TABLE) is None
        assert "心筋梗塞" in app.request("GET", tab.finish() + "summary.csv").body.decode()
        family = family_of(process)
        press_ctrl_c(process)
        errors = process.communicate(timeout=60)[1]
        wait_until_ended(family)
    assert (process.returncode, "Traceback" in errors) == (0, False), errors
    assert not list(temp.iterdir())
