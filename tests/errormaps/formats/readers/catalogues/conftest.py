import pytest

from errormaps.formats.readers import ReadOptions
from errormaps.formats.readers.catalogues import batches
from errormaps.formats.readers.catalogues.options import StrokeOptions
from errormaps.formats.readers.catalogues.reading import read_catalogue
from errormaps.formats.readers.unpack import archives


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Heads and blocks are made small, so that these short files take the path of long ones."""
    monkeypatch.setattr(batches, "HEAD_LINES", 40)
    monkeypatch.setattr(archives, "BLOCK_BYTES", 4096)

    def run(*contents, options=None, **wanted):
        files = [(tmp_path / f"{index}.dat", f"{index}.dat") for index in range(len(contents))]
        for (path, _name), content in zip(files, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_catalogue(files, ReadOptions(**options or {}), StrokeOptions(**wanted))

    return run
