import re
from pathlib import Path


def test_the_examples_run(capsys):
    page = (Path(__file__).parents[2] / "docs/library.md").read_text(encoding="utf-8")
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, {})
    radius_km, error_km, *_ = capsys.readouterr().out.splitlines()
    assert 150 < float(radius_km) < 250
    assert 0.1 < float(error_km) < 0.3
