import pytest

from tests.app.support import started_app


@pytest.fixture(scope="module")
def running_app(tmp_path_factory):
    with started_app(tmp_path_factory.mktemp("app")) as app:
        yield app


@pytest.fixture
def app(running_app):
    running_app.clear()
    return running_app
