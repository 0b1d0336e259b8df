"""What a reader hands back: its result or a refusal, how it read the file, and the problems that it met."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from django.utils.translation import gettext as _

MAX_PROBLEMS_OF_A_KIND = 1000

Severity = Literal["error", "warning"]


class Problem(NamedTuple):
    """An error cost its row; a warning cost nothing. `row` is None where the whole file is meant."""

    row: int | None
    severity: Severity
    code: str
    message: str


@dataclass(frozen=True)
class Imported:
    """Stations, region and districts in the form that an evaluation takes, and how the file was read."""

    stations: list[dict[str, Any]]
    region: dict[str, Any] | None
    problems: list[Problem]
    reading: dict[str, Any]
    districts: list[dict[str, Any]] | None = None
    # The places in `stations` of those that the file marks as out of service.
    inactive: list[int] = field(default_factory=list)
    site_costs: list[float | None] | None = None
    key_places: list[dict[str, Any]] | None = None

    @property
    def active_stations(self) -> list[dict[str, Any]]:
        inactive = set(self.inactive)
        return [station for index, station in enumerate(self.stations) if index not in inactive]

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"problems": [problem._asdict() for problem in self.problems]}


@dataclass
class Reading:
    """How the file was read, for programs; `summary` says the same to people."""

    format: str = ""
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    header_row: int | None = None
    columns: dict[str, str] = field(default_factory=dict)
    column_order: str | None = None
    coordinate_format: str | None = None
    datum: str = "wgs84"
    crs: str | None = None
    mapping_array: bool = False
    groups: list[dict[str, Any]] = field(default_factory=list)
    first_rows: list[dict[str, Any]] = field(default_factory=list)
    marked: str | None = None
    left_out: int = 0
    unused_columns: list[str] = field(default_factory=list)
    owners: list[str] = field(default_factory=list)
    owner: str | None = None
    currency: str | None = None
    summary: list[str] = field(default_factory=list)


class Diagnostics:
    """Collects the reading and the problems while a file is read."""

    def __init__(self) -> None:
        self.reading = Reading()
        # Named in each problem, while one of several files is being read.
        self.file: str | None = None
        self.error_count = 0
        # What the file says beside its data, which may name a datum.
        self.remarks: list[str] = []
        self._problems: list[Problem] = []
        self._counts: Counter[tuple[Severity, str]] = Counter()

    def say(self, sentence: str) -> None:
        if sentence not in self.reading.summary:
            self.reading.summary.append(sentence)

    def say_encoding(self, encoding: str, doubtful: bool) -> None:
        self.reading.encoding, values = encoding, {"encoding": encoding.upper()}
        self.say(_("The text is in %(encoding)s.") % values)
        if doubtful:
            message = _("The text was read as %(encoding)s, which is a guess. If names look wrong, set the encoding.")
            self.warn(None, "encoding_guessed", message % values)

    def error(self, row: int | None, code: str, message: str) -> None:
        self.error_count += 1
        self._add(row, "error", code, message)

    def warn(self, row: int | None, code: str, message: str) -> None:
        self._add(row, "warning", code, message)

    def problems(self) -> list[Problem]:
        """Those of the whole file first, then by row."""
        unlisted = _("%(count)d more rows have this problem and are not listed (%(code)s).")
        more = [
            Problem(None, severity, code, unlisted % {"count": count - MAX_PROBLEMS_OF_A_KIND, "code": code})
            for (severity, code), count in self._counts.items()
            if count > MAX_PROBLEMS_OF_A_KIND
        ]
        return sorted(self._problems, key=lambda problem: problem.row or 0) + more

    def refusal(self, sentence: str) -> "ReadError":
        """For a file whose rows are all or mostly bad, with the first reasons."""
        reasons = [problem.message for problem in self.problems() if problem.severity == "error"]
        return ReadError("file", "no_coordinates", " ".join([sentence, *reasons[:3]]))

    def check_count(self, announced: int, found: int) -> None:
        if announced != found:
            message = _("The header announces %(announced)d stations, but the file holds %(found)d.")
            self.warn(None, "count_mismatch", message % {"announced": announced, "found": found})

    def _add(self, row: int | None, severity: Severity, code: str, message: str) -> None:
        self._counts[severity, code] += 1
        if self._counts[severity, code] <= MAX_PROBLEMS_OF_A_KIND:
            if row is not None:
                message = _("Row %(row)d: %(problem)s") % {"row": row, "problem": message}
            self._problems.append(Problem(row, severity, code, f"{self.file}: {message}" if self.file else message))


class Choice(NamedTuple):
    """One answer to a question: the value to give the option, and what that means for this file."""

    value: str
    label: str


class ReadError(Exception):
    """The file cannot be read as it stands. `field` is "file", or the option that would get it read."""

    def __init__(self, field: str, code: str, message: str, choices: Sequence[Choice] = ()) -> None:
        super().__init__(message)
        self.field = field
        self.code = code
        self.message = message
        self.choices = tuple(choices)
        # As in a reading, where the file got as far as being a table.
        self.first_rows: list[dict[str, Any]] = []

    @property
    def details(self) -> dict[str, Any]:
        """What a refusal carries beside its message."""
        members = {"choices": [choice._asdict() for choice in self.choices], "first_rows": self.first_rows}
        return {name: value for name, value in members.items() if value}


def excerpt(text: str, length: int = 40) -> str:
    """As much of a user's text as belongs in a message."""
    return text if len(text) <= length else text[: length - 1] + "…"


def a_grid() -> ReadError:
    message = _("The file holds values on a grid, not a list of strokes or stations with a position for each.")
    return ReadError("file", "no_coordinates", message)
