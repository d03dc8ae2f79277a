"""Kernels still compile, and give the same answer, where numba's private parts have gone."""

import numba
import pytest

from xrrmeta._statistics.exact.machinery import jit


def gone(name):
    raise ImportError(name)


@pytest.fixture
def without_hooks(monkeypatch):
    monkeypatch.setattr(jit, "import_module", gone)
    monkeypatch.setattr(jit, "_cache_class", jit._cache_class.__wrapped__)
    monkeypatch.delattr(numba.types, "unliteral")
    monkeypatch.setattr(jit, "_OPTIONS", {"nogil": True} | jit._if_known(_nrt=False))


def test_kernels_compile_plainly_without_the_hooks(request, monkeypatch):
    request.getfixturevalue("without_hooks")
    assert "_nrt" not in jit._OPTIONS
    double = jit.helper(lambda x: 2 * x)
    add = jit.kernel(lambda x: double(x) + 1)
    monkeypatch.undo()  # numba itself needs them.
    assert add(20) == 41
    assert add.stats.cache_path is None
