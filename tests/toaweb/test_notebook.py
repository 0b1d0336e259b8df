import os
from importlib.util import find_spec

import nbformat
import pytest
from nbclient import NotebookClient

from tests.servers import ROOT

EXAMPLE = ROOT / "examples" / "compare_layouts.ipynb"
# Run after the example, in its kernel, since leafmap takes seconds to import.
CHECKS = """
import ipyleaflet, leafmap.leafmap, shapely.geometry

split = comparison.split_map()
assert isinstance(split, leafmap.leafmap.Map)
(slider,) = [control for control in split.controls if isinstance(control, ipyleaflet.SplitMapControl)]
for pane, layer, count in (("left", slider.left_layer, 4), ("right", slider.right_layer, 5)):
    assert pane in split.panes and layer.pane == pane and "pane" in layer.options
    assert sum(one["geometry"]["type"] == "Point" for one in layer.data["features"]) == count

fiji = [(-17, 179.5), (-16, 178.5), (-16, -179.3), (-18, -179.4), (-18, 178.4)]
drawing = client.submit(fiji, name="<img src=x>", method="bound").to_map()
shapes = [shapely.geometry.shape(one["geometry"]) for one in drawing.layers[-1].data["features"]]
west, _, east, _ = shapely.total_bounds(shapes)
assert 170 < west < drawing.center[1] < 180 < east < 190
assert "<" not in drawing.layers[-1].name
"""


def test_the_example_has_no_outputs():
    assert not any(cell.get("outputs") for cell in nbformat.read(EXAMPLE, 4).cells)


@pytest.mark.skipif(not (find_spec("leafmap") or os.environ.get("CI")), reason="needs the notebook extra")
def test_the_example_runs_against_a_real_service(server, tmp_path, monkeypatch):
    monkeypatch.setenv("TOAWEB_URL", server.url)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(EXAMPLE, 4)
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS))
    NotebookClient(notebook, timeout=250, startup_timeout=200, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("application/vnd.jupyter.widget-view+json" in data for data in shown) == 2
    assert (tmp_path / "centre-station.pdf").read_bytes().startswith(b"%PDF")
