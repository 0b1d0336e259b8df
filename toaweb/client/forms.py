"""Files and fields as one request."""

import secrets
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

Files = str | PathLike[str] | Iterable[str | PathLike[str]]


class Form:
    """A multipart body that is read from disk as it is sent, and can be sent again."""

    def __init__(self, files: Files, fields: Mapping[str, Any]) -> None:
        boundary = secrets.token_hex(16)
        start = f"--{boundary}\r\nContent-Disposition: form-data; name="
        self._parts: list[bytes | Path] = [
            f'{start}"{name}"\r\n\r\n{value}\r\n'.encode() for name, value in fields.items() if value is not None
        ]
        for path in map(Path, [files] if isinstance(files, str | PathLike) else files):
            filename = path.name.translate(dict.fromkeys(map(ord, '"\\\r\n'), "_"))
            self._parts += [f'{start}"file"; filename="{filename}"\r\n\r\n'.encode(errors="replace"), path, b"\r\n"]
        self._parts.append(f"--{boundary}--\r\n".encode())
        length = sum(part.stat().st_size if isinstance(part, Path) else len(part) for part in self._parts)
        self.headers = {"Content-Type": f"multipart/form-data; boundary={boundary}", "Content-Length": str(length)}

    def __iter__(self) -> Iterator[bytes]:
        for part in self._parts:
            if isinstance(part, Path):
                with part.open("rb") as stream:
                    yield from iter(lambda: stream.read(2**20), b"")
            else:
                yield part
