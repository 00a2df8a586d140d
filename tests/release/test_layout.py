"""What import-linter's contracts cannot say."""

import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import find_spec
from pathlib import Path


def test_no_imports_form_a_circle(need):
    need("grimp", find_spec("grimp"))
    import grimp

    graph = grimp.build_graph("isles_milp", cache_dir=None)  # with those in functions, and those for types
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 100


def test_checking_a_result_loads_no_pyomo():
    folders = [str(folder) for folder in (Path(__file__).parents[1] / "results" / "format_1").iterdir()]
    code = (
        "import sys; import isles_milp as im; from isles_milp.verify.review import review\n"
        f"assert all(review(im.read_result(folder)).verified for folder in {folders})\n"
        "assert not {'pyomo', 'highspy'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
