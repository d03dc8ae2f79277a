import pytest

from xrrmeta._reading.dispatch import read_files
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._settings.reading import ReadSettings


@pytest.fixture
def read(tmp_path):
    """Saves text or bytes as a file and reads it."""

    def save_and_read(content, name="review.csv", **settings):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        (reading,) = read_files(find_files([path]), ReadSettings.parse(settings))
        return reading

    return save_and_read
