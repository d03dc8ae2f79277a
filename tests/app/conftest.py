import pytest

from tests.app.browsing import visit
from tests.app.support import Tab, started_app


@pytest.fixture(scope="session")
def running_app(tmp_path_factory):
    with started_app(tmp_path_factory.mktemp("app")) as app:
        yield app


@pytest.fixture
def app(running_app):
    running_app.clear()
    return running_app


@pytest.fixture
def tab(app):
    return Tab(app)


@pytest.fixture
def opened(app, page, allowed_addresses):
    allowed_addresses.append(app.address)
    return visit(page, app)


@pytest.fixture
def second_tab(app, browser, complaints):
    page = browser.new_page()
    page.set_default_timeout(120_000)
    page.on("pageerror", complaints.append)
    yield page
    page.close()
