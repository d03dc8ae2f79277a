import os

import pytest
from hypothesis import Phase, settings

from tests.presentation.chromium import ABSENT, find_chromium, started_chromium

# Snakemake's SLURM plugin runs scontrol on loading. That must reach no site's SLURM, nor the DNS.
if "XRRMETA_REQUIRE_SLURM" not in os.environ:
    os.environ["SLURM_CONF"] = os.devnull

# Shrinking one failing table can take five minutes.
phases = [Phase.explicit, Phase.generate]
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, phases=phases)
settings.load_profile("seeded")


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(ABSENT)
    with started_chromium() as browser:
        yield browser


@pytest.fixture
def complaints():
    return []


@pytest.fixture
def allowed_addresses():
    return ["file:", "blob:", "data:"]


@pytest.fixture
def page(browser, complaints, allowed_addresses):
    """A console message, or a request to any other address, fails the test."""
    page = browser.new_page(viewport={"width": 1100, "height": 800})
    page.set_default_timeout(40_000)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    yield page
    page.close()
    assert complaints == []
    assert all(url.startswith(tuple(allowed_addresses)) for url in requests)
