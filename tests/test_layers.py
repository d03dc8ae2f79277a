"""The import contracts of pyproject.toml hold, and each can fail."""

import shutil

import pytest

from tests.support import ROOT, run

BREACHES = {
    "_statistics/totals.py": "xrrmeta._pipeline.cores",
    "_presentation/terminal.py": "xrrmeta._statistics.totals",
    "_reading/problems.py": "dask",
    "_result.py": "xrrmeta._pipeline.cores",
    "_statistics/exact/beta/model.py": "xrrmeta._statistics.exact.normal.fit",
}


def test_each_contract_fails_when_it_is_broken(tmp_path):
    pytest.importorskip("importlinter")
    assert "3 kept, 0 broken" in run("lint-imports", "--no-cache", cwd=ROOT).stdout
    shutil.copytree(
        ROOT / "xrrmeta", tmp_path / "xrrmeta", ignore=shutil.ignore_patterns("__pycache__")
    )
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for path, module in BREACHES.items():
        with (tmp_path / "xrrmeta" / path).open("a") as file:
            file.write(f"\nimport {module}\n")
    printed = run("lint-imports", "--no-cache", cwd=tmp_path, status=1).stdout
    assert "0 kept, 3 broken" in printed
    assert all(f"-> {module}" in " ".join(printed.split()) for module in BREACHES.values())


def cycles(graph):
    return sorted(
        chain
        for module in graph.modules
        for imported in graph.find_modules_directly_imported_by(module)
        if (chain := graph.find_shortest_chain(imported, module))
    )


def test_no_file_imports_itself_by_way_of_others():
    graph = pytest.importorskip("grimp").build_graph("xrrmeta", cache_dir=None)
    assert cycles(graph) == []
    graph.add_import(importer="xrrmeta._records", imported="xrrmeta._findings.finding")
    assert ("xrrmeta._findings.finding", "xrrmeta._records") in cycles(graph)
