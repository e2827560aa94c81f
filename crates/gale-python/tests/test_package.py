"""The package's own shape, and what becomes of a fault in Gale."""

import ast
import graphlib
from pathlib import Path

import pytest

import gale


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield from [node.module] if node.module else [name.name for name in node.names]


def test_no_module_imports_itself_through_others_even_for_types():
    imports = {path.stem: set(imported(path)) for path in Path(gale.__file__).parent.glob("*.py*") if path.is_file()}
    assert "_spread" in imports["_program"] and "_types" in imports["_core"]
    graphlib.TopologicalSorter(imports).prepare()


@pytest.mark.parametrize("on_own_thread", [False, True])
def test_a_panic_is_a_gale_error(on_own_thread):
    with pytest.raises(gale.GaleError, match="Gale has failed: as it was asked to") as caught:
        gale._core.panic(on_own_thread)
    assert "please report it" in caught.value.help
    assert gale.eval("1 + 1") == 2


def test_explain_names_the_strategy_of_a_run():
    program = gale.compile("$[$t-1] + normR(0, 1)")
    assert "interpreted cycles" in program.explain(100) and "native cycles" in program.explain("20h")
    assert "lanes" in program.explain(100, paths=1000) and "strategy" not in program.explain()


def test_a_run_that_ends_before_it_starts_warns_as_the_command_does():
    with pytest.warns(gale.GaleWarning, match="this run has no steps"):
        assert len(gale.series("sequence { 5: 1 }", start=5)) == 0
