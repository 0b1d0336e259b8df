"""What every document opens and ends with: what it is and its date, and where it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from ipaddress import ip_address
from urllib.parse import urlsplit

from django.utils import timezone
from django.utils.translation import gettext as _

from errormaps.formats.wording.descriptions import pair
from errormaps.formats.writers.evaluated import SOFTWARE
from errormaps.formats.writers.reports.content import Block, Report, Text, heading


@dataclass(frozen=True)
class Origin:
    """`kind` says what the document is. `link` and `bureau` may be empty."""

    kind: str
    title: str
    created: datetime
    link: str
    engines: Sequence[str]
    bureau: str = ""

    def opening(self) -> list[Block]:
        date = f"{timezone.localtime(self.created):%Y-%m-%d}"
        return [
            Text(" · ".join(filter(None, [self.bureau, self.kind, date])), "kind"),
            Text(self.title, "title" if len(self.title) < 45 else "long title"),
        ]

    def report(self, blocks: Sequence[Block]) -> Report:
        """`blocks` begin with the `opening`."""
        source = _("Evaluated on %(date)s with engine version %(engine)s. Written by %(software)s.") % {
            "date": _local_time(self.created),
            "engine": ", ".join(dict.fromkeys(self.engines)),
            "software": SOFTWARE,
        }
        link = [Text(pair(_("Interactive map"), self.link), "link", self.link)] if _opens_elsewhere(self.link) else []
        return Report(self.title, [*blocks, heading(_("About this document")), Text(source, "note"), *link])


def _local_time(moment: datetime) -> str:
    """In Django's current time zone."""
    local = timezone.localtime(moment)
    offset = f"{local:%z}"
    return f"{local:%Y-%m-%d %H:%M} (UTC{f'{offset[:3]}:{offset[3:5]}' if local.utcoffset() else ''})"


def _opens_elsewhere(link: str) -> bool:
    """A loopback address leads each reader to their own computer."""
    host = urlsplit(link).hostname or "localhost"
    try:
        address = ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] != "localhost"
    return not (address.is_loopback or address.is_unspecified)
