import subprocess
import sys

from tests.servers import ROOT, environment

SLOW = ["celery", "drf_spectacular.plumbing", "matplotlib", "rasterio", "scipy.ndimage", "scipy.spatial"]


def test_evaluating_a_preset_imports_no_slow_library_that_it_does_not_use(tmp_path):
    run = "import sys; from toaweb.cli import main; main(['evaluate', 'rectangle5']); print(*sys.modules)"
    variables = environment(tmp_path)
    del variables["DJANGO_SETTINGS_MODULE"]
    for _ in range(2):  # The first run may have to make the table of noise, which needs SciPy.
        output = subprocess.check_output([sys.executable, "-c", run], cwd=ROOT, env=variables, text=True)
        if not (found := set(SLOW) & set(output.splitlines()[-1].split())):
            break
    assert found == set()
