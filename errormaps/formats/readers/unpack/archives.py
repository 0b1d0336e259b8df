"""Uploads, gzip and zip, within the limits on their size."""

import gzip
import io
import lzma
import struct
import zipfile
import zlib

from django.conf import settings
from django.utils.translation import gettext as _

from ..diagnostics import ReadError
from ..tables import printable
from .encodings import decode

MAX_MEMBERS = 5000
_UTF8_NAMES = 0x800
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, OSError, EOFError, ValueError, OverflowError)


def check_upload_size(size_bytes: int) -> None:
    if size_bytes > settings.TOAWEB_MAX_BODY_BYTES:
        message = _("The file is larger than the limit of %(limit)s MB. Keep only the part that you need.")
        raise ReadError("file", "too_large", message % {"limit": _megabytes(settings.TOAWEB_MAX_BODY_BYTES)})


def unwrap(data: bytes, filename: str = "") -> tuple[bytes, str]:
    """The content and name of an upload, unpacked if it is gzip."""
    check_upload_size(len(data))
    if not data.startswith(b"\x1f\x8b"):
        return data, filename
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            content = stream.read(settings.TOAWEB_MAX_UNPACKED_BYTES + 1)
    except DAMAGE as error:
        raise damaged() from error
    check_unpacked(len(content))
    return content, filename.removesuffix(".gz")


class Archive:
    """A zip file. Nothing is written to disk, so the paths inside it cannot matter."""

    def __init__(self, data: bytes, spent_bytes: int = 0) -> None:
        if data.count(b"PK\x01\x02") > MAX_MEMBERS:
            raise too_many_members()
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (*DAMAGE, NotImplementedError) as error:
            raise damaged() from error
        members = [member for member in self._zip.infolist() if not member.filename.endswith("/")]
        self.unpacked_bytes = spent_bytes + sum(member.file_size for member in members)
        check_unpacked(self.unpacked_bytes)
        self._members = dict(zip(member_names(members), members, strict=True))
        self.all_names = list(self._members)

    @property
    def names(self) -> list[str]:
        return [name for name in self._members if not is_hidden(name)]

    def find(self, name: str) -> str | None:
        return next((known for known in self._members if known.lower() == name.lower()), None)

    def read(self, name: str) -> bytes:
        member = self._members.get(self.find(name) or "")
        if member is None:
            raise damaged()
        check_ordinary(member)
        try:
            with self._zip.open(member) as stream:
                # Never more than was declared: a member that lies about its size then fails its checksum.
                return stream.read(member.file_size + 1)
        except (*DAMAGE, NotImplementedError) as error:
            raise damaged() from error


def is_hidden(name: str) -> bool:
    """Whether it is one of the files that macOS and Office leave."""
    return name.rpartition("/")[2].startswith((".", "~$"))


def check_ordinary(member: zipfile.ZipInfo) -> None:
    # The other methods unpack without a bound, whatever size is asked for.
    if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        message = _("The archive has a password or an unusual compression. Pack it again as an ordinary zip file.")
        raise ReadError("file", "unsupported_format", message)


def member_names(members: list[zipfile.ZipInfo]) -> list[str]:
    """Windows stores names in its own code page, which zipfile takes for cp437."""
    names = []
    for member in members:
        name = member.filename
        if not member.flag_bits & _UTF8_NAMES and not name.isascii() and len(members) <= 200:
            name = decode(printable(name).encode("cp437", "replace")).text
        names.append(printable(name).replace("\\", "/"))
    return names


def check_unpacked(size_bytes: int, limit_bytes: int | None = None) -> None:
    limit_bytes = limit_bytes or settings.TOAWEB_MAX_UNPACKED_BYTES
    if size_bytes > limit_bytes:
        message = _("The file unpacks to more than the limit of %(limit)s MB. Keep only the part that you need.")
        raise ReadError("file", "too_large", message % {"limit": _megabytes(limit_bytes)})


def _megabytes(size_bytes: int) -> str:
    return f"{size_bytes / 2**20:.4g}"


def too_many_members() -> ReadError:
    message = _("The archive holds more than %(limit)s files. Pack only the one that you need.")
    return ReadError("file", "too_large", message % {"limit": f"{MAX_MEMBERS:,}"})


def damaged() -> ReadError:
    return ReadError("file", "damaged", _("The file is damaged or cut short. Save or copy it again."))
