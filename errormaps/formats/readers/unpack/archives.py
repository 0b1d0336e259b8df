"""Uploads, gzip, zip and tar, within the limits on their size and on the number of their files."""

import gzip
import io
import lzma
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, cast

from django.conf import settings
from django.utils.translation import gettext as _

from ..diagnostics import ReadError
from ..tables import printable
from .encodings import decode

MAX_MEMBERS = 5000
MAX_DEPTH = 4
BLOCK_BYTES = 2**19
# A terrain or a catalogue may unpack to this many times the limit on its own size.
UNPACKED_FACTOR = 4
ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP_START = b"\x1f\x8b"
_UTF8_NAMES = 0x800
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, OSError, EOFError, ValueError, OverflowError)
# A zip archive with one of these is a single document: a workbook, a shapefile or a KMZ.
_DOCUMENT_PARTS = (".shp", ".kml", "[content_types].xml", "mimetype")


@contextmanager
def reporting_damage() -> Iterator[None]:
    """Damage to an archive shows only as it is read."""
    try:
        yield
    except (*_DAMAGE, tarfile.TarError, NotImplementedError) as error:
        raise damaged() from error


def check_upload_size(size_bytes: int) -> None:
    message = _("The file is larger than the limit of %(limit)s MB. Keep only the part that you need.")
    _check_bytes(size_bytes, settings.TOAWEB_MAX_BODY_BYTES, message)


def unwrap(data: bytes) -> bytes:
    """The content of a small upload, unpacked if it is gzip."""
    check_upload_size(len(data))
    if not data.startswith(_GZIP_START):
        return data
    with reporting_damage(), gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        content = stream.read(settings.TOAWEB_MAX_UNPACKED_BYTES + 1)
    _check_unpacked(len(content), settings.TOAWEB_MAX_UNPACKED_BYTES)
    return content


def read_small(stream: IO[bytes]) -> bytes:
    """All of a file whose format cannot be read in parts."""
    with reporting_damage():
        data = stream.read(settings.TOAWEB_MAX_BODY_BYTES + 1)
    message = _("A file of this kind can be read only up to %(limit)s MB. Save it as CSV, which may be far larger.")
    _check_bytes(len(data), settings.TOAWEB_MAX_BODY_BYTES, message)
    return data


class Archive:
    """A zip file. No name in it is used as a path. `spent_bytes` is what the archives around it unpack to."""

    def __init__(self, stream: IO[bytes], limit_bytes: int, spent_bytes: int = 0) -> None:
        with reporting_damage():
            # zipfile reads the whole list of files into memory, so its size is checked first.
            stream.seek(max(stream.seek(0, io.SEEK_END) - 2**16 - 22, 0))
            tail = stream.read()
            for mark, layout in ((b"PK\x05\x06", "<12xI"), (b"PK\x06\x06", "<40xQ")):
                if (at := tail.rfind(mark)) >= 0 and (size := struct.unpack_from(layout, tail, at)[0]) != 2**32 - 1:
                    _check_members(size // 1000)
            self._zip = zipfile.ZipFile(stream)
        members = [member for member in self._zip.infolist() if not member.filename.endswith("/")]
        _check_members(len(members))
        self.unpacked_bytes = spent_bytes + sum(member.file_size for member in members)
        _check_unpacked(self.unpacked_bytes, limit_bytes)
        self.members = list(zip(_member_names(members), members, strict=True))
        self.names = [name for name in dict(self.members) if not _is_hidden(name)]

    def find(self, name: str) -> str | None:
        return next((known for known, _member in self.members if known.lower() == name.lower()), None)

    def open(self, member: zipfile.ZipInfo) -> IO[bytes]:
        # The other methods unpack without a bound, whatever size is asked for.
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            message = _("The archive has a password or an unusual compression. Pack it again as an ordinary zip file.")
            raise ReadError("file", "unsupported_format", message)
        with reporting_damage():
            return self._zip.open(member)

    def read(self, name: str) -> bytes:
        member = dict(self.members).get(self.find(name) or "")
        if member is None:
            raise damaged()
        with reporting_damage(), self.open(member) as stream:
            # Never more than was declared: a member that lies about its size then fails its checksum.
            return stream.read(member.file_size + 1)


class LargeUpload:
    """The files of a terrain or a catalogue, each as a stream, through gzip, zip and tar. The limits count them all.

    Given a test of names, only the members of archives that pass it come.
    """

    def __init__(self, files: Sequence[tuple[Path, str]], wanted: Callable[[str], bool] | None = None) -> None:
        self._files, self._wanted = files, wanted
        self._limit_bytes = UNPACKED_FACTOR * settings.TOAWEB_MAX_UPLOAD_BYTES
        self._bytes = self._members = 0

    def __iter__(self) -> Iterator[tuple[str, IO[bytes]]]:
        """Read each stream before taking the next."""
        for path, name in self._files:
            with path.open("rb") as file:
                yield from self._unpacked(name, file, 0)

    def blocks(self, stream: IO[bytes]) -> Iterator[bytes]:
        while block := read_block(stream):
            self._bytes += len(block)
            _check_unpacked(self._bytes, self._limit_bytes)
            yield block

    def _unpacked(self, name: str, stream: IO[bytes], depth: int) -> Iterator[tuple[str, IO[bytes]]]:
        start = peek(stream, 262) if depth < MAX_DEPTH else b""
        if start.startswith(_GZIP_START):
            yield from self._unpacked(name, cast("IO[bytes]", gzip.GzipFile(fileobj=stream, mode="rb")), depth + 1)
        elif start.startswith(ZIP_STARTS) or start[257:] == b"ustar":
            unpack = self._zipped if start.startswith(ZIP_STARTS) else self._tarred
            if not depth:
                yield from unpack(name, stream, depth)
                return
            # Listing an archive takes seeks, and each would unpack the outer one again.
            with TemporaryFile() as copy:
                copy.writelines(self.blocks(stream))
                yield from unpack(name, copy, depth)
        else:
            self._members += 1
            _check_members(self._members)
            yield name, stream

    def _zipped(self, name: str, stream: IO[bytes], depth: int) -> Iterator[tuple[str, IO[bytes]]]:
        archive = Archive(stream, self._limit_bytes)
        if not self._wanted and any(inner.lower().endswith(_DOCUMENT_PARTS) for inner in archive.names):
            stream.seek(0)
            yield from self._unpacked(name, stream, MAX_DEPTH)
            return
        for inner, member in archive.members:
            if self._takes(inner):
                with archive.open(member) as content:
                    yield from self._unpacked(inner, content, depth + 1)

    def _tarred(self, name: str, stream: IO[bytes], depth: int) -> Iterator[tuple[str, IO[bytes]]]:
        stream.seek(0)
        with reporting_damage(), tarfile.open(fileobj=stream, mode="r:", errors="replace") as archive:
            members = list(islice(archive, MAX_MEMBERS + 1))
            _check_members(len(members))
            for member in members:
                # A link is not followed, and a sparse file could claim any size.
                is_plain = member.isfile() and not member.issparse()
                if is_plain and self._takes(member.name) and (content := archive.extractfile(member)):
                    yield from self._unpacked(printable(member.name), content, depth + 1)

    def _takes(self, name: str) -> bool:
        return not _is_hidden(name) and (not self._wanted or self._wanted(name))


def peek(stream: IO[bytes], size: int) -> bytes:
    with reporting_damage():
        start = stream.read(size)
        stream.seek(0)
    return start


def read_block(stream: IO[bytes]) -> bytes:
    with reporting_damage():
        return stream.read(BLOCK_BYTES)


def _is_hidden(name: str) -> bool:
    """Whether it is one of the files that macOS and Office leave."""
    return name.rpartition("/")[2].startswith((".", "~$"))


def _member_names(members: list[zipfile.ZipInfo]) -> list[str]:
    """Windows stores names in its own code page, which zipfile takes for cp437."""
    names = []
    for member in members:
        name = member.filename
        if not member.flag_bits & _UTF8_NAMES and not name.isascii() and len(members) <= 200:
            name = decode(printable(name).encode("cp437", "replace")).text
        names.append(printable(name).replace("\\", "/"))
    return names


def _check_unpacked(size_bytes: int, limit_bytes: int) -> None:
    message = _("The file unpacks to more than the limit of %(limit)s MB. Keep only the part that you need.")
    _check_bytes(size_bytes, limit_bytes, message)


def _check_bytes(size_bytes: int, limit_bytes: int, message: str) -> None:
    if size_bytes > limit_bytes:
        raise ReadError("file", "too_large", message % {"limit": f"{limit_bytes / 2**20:.4g}"})


def _check_members(count: int) -> None:
    if count > MAX_MEMBERS:
        message = _("The archive holds more than %(limit)s files. Pack only the one that you need.")
        raise ReadError("file", "too_large", message % {"limit": f"{MAX_MEMBERS:,}"})


def damaged() -> ReadError:
    return ReadError("file", "damaged", _("The file is damaged or cut short. Save or copy it again."))
