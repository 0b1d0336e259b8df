"""The way in to one service."""

import re
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any
from urllib.parse import quote

from toaweb.client.forms import Files, Form
from toaweb.client.projects import Project
from toaweb.client.transport import Json, Transport
from toaweb.client.uploads import Upload
from toaweb.client.work import Comparison, Evaluation, Study


class Client:
    """`token` is an API token, for a service that requires a login. `language` is "en" or "zh-hans".

    `timeout_seconds` bounds each request, with any waiting that a busy service asks for.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        *,
        token: str | None = None,
        language: str | None = None,
        timeout_seconds: float = 300,
    ) -> None:
        self._transport = Transport(url, token, language, timeout_seconds)

    def submit(self, stations: Iterable[Any], *, name: str = "", **settings: Any) -> Evaluation:
        """Start an evaluation. `settings` are the API's fields, such as `method`, `range_km`, `grid` and `region`.

        A station is a dict of the API's fields, `(lat, lon)`, `(name, lat, lon)` or a `locator.Station`.
        """
        body = {"name": name, "stations": [_station(station) for station in stations], **settings}
        return Evaluation(self._transport, self._transport.json("POST", "evaluations/", body))

    def upload_terrain(self, files: Files, **options: Any) -> Upload:
        """Store heights: SRTM tiles, GeoTIFFs or a zip of them. `options` are the API's fields, such as `name`."""
        return self._upload("terrains", files, options)

    def upload_catalogue(self, files: Files, **options: Any) -> Upload:
        """Store located strokes. `options` are the API's fields, such as `start`, `end` and `cloud_pulses`."""
        return self._upload("catalogues", files, options)

    def _upload(self, route: str, files: Files, options: Mapping[str, Any]) -> Upload:
        return Upload(self._transport, route, self._transport.json("POST", f"{route}/", Form(files, options)))

    def locate(self, stations: Iterable[Any], pulses: str | PathLike[str] | Iterable[Any], **settings: Any) -> Json:
        """The reply of locate/. `settings` are its fields, such as `calibrate`.

        `pulses` is the path of a file, or dicts of the API's fields, or `locator.strokes.Pulse`s.
        """
        rows = [_station(station) for station in stations]
        if isinstance(pulses, str | PathLike):
            names = (
                row.get("name", f"S{n}") if isinstance(row, Mapping) else row.name for n, row in enumerate(rows, 1)
            )
            form = Form(pulses, {"stations": "\n".join(names), "zone": settings.pop("zone", None)})
            table = self._transport.json("POST", "locate/pulses/", form)
            if lost := [problem["message"] for problem in table["problems"] if problem["severity"] == "error"]:
                raise ValueError(f"{pulses}: {' '.join(lost[:5])}")
            pulses = list(table["pulses"])
        sent = [_pulse(pulse) for pulse in pulses]
        return self._transport.json("POST", "locate/", {"stations": rows, "pulses": sent, **settings})

    def places(self, text: str) -> list[Json]:
        """Those of this name, pinyin or code, the widest first."""
        return list(self._transport.json("GET", "places/", q=text)["results"])

    def place(self, id: str) -> Json:
        """The `region` and `districts` of one of `places`, as arguments of `submit`."""
        found = self._transport.json("GET", f"places/{quote(id, safe='')}/")
        return {"region": found["region"], "districts": found["districts"]}

    def preset(self, id: str) -> Json:
        """One of the paper's layouts on the paper's grid, as the arguments of `submit`."""
        layouts = {layout["id"]: layout for layout in self._transport.json("GET", "presets/")["layouts"]}
        if id not in layouts:
            raise ValueError(f"There is no preset {id!r}. Choose from: {', '.join(layouts)}.")
        return {
            "name": layouts[id]["name"],
            "stations": layouts[id]["stations"],
            "grid": layouts[id]["settings"]["grid"],
        }

    def compare(self, evaluations: Iterable[Evaluation | str], *, name: str = "") -> Comparison:
        """Set two to four evaluations, ids or links side by side. Differences are taken from the first."""
        ids = [one.id if isinstance(one, Evaluation) else _id_in(one) for one in evaluations]
        reply = self._transport.json("POST", "comparisons/", {"name": name, "evaluations": ids})
        return Comparison(self._transport, reply)

    def evaluation(self, id_or_link: str, *, edit_token: str | None = None) -> Evaluation:
        reply = self._transport.json("GET", f"evaluations/{_id_in(id_or_link)}/")
        return Evaluation(self._transport, reply | {"edit_token": edit_token})

    def comparison(self, id_or_link: str, *, edit_token: str | None = None) -> Comparison:
        reply = self._transport.json("GET", f"comparisons/{_id_in(id_or_link)}/")
        return Comparison(self._transport, reply | {"edit_token": edit_token})

    def submit_study(self, kind: str, **fields: Any) -> Study:
        """Start a study of any of the API's kinds. `fields` are the API's, with stations as in `submit`."""
        lists = {name: list(map(_station, fields[name])) for name in ("stations", "candidates") if fields.get(name)}
        return Study(self._transport, self._transport.json("POST", "studies/", {"kind": kind, **fields, **lists}))

    def study(self, id_or_link: str, *, edit_token: str | None = None) -> Study:
        reply = self._transport.json("GET", f"studies/{_id_in(id_or_link)}/")
        return Study(self._transport, reply | {"edit_token": edit_token})

    def create_project(self, contents: Json, *, name: str = "") -> Project:
        """Store what a project file holds. The work whose ids are in it is kept for as long as the project is."""
        return Project(self._transport, self._transport.json("POST", "projects/", {"name": name, "contents": contents}))

    def project(self, id_or_link: str, *, edit_token: str | None = None) -> Project:
        """An edit link holds its own token."""
        reply = self._transport.json("GET", f"projects/{_id_in(id_or_link)}/")
        return Project(self._transport, reply | {"edit_token": edit_token or id_or_link.partition("#edit=")[2] or None})


def _station(station: Any) -> Any:
    if isinstance(station, Mapping) or hasattr(station, "__dataclass_fields__"):
        return station
    if hasattr(station, "_asdict"):
        return station._asdict()
    if isinstance(station, str) or not hasattr(station, "__len__") or len(station) not in (2, 3):
        raise ValueError(f"A station is a dict, (lat, lon) or (name, lat, lon), not {station!r}.")
    return dict(zip(("name", "lat", "lon")[-len(station) :], station, strict=True))


def _pulse(pulse: Any) -> Any:
    return pulse.to_dict() if hasattr(pulse, "time_ns") else pulse


def _id_in(id_or_link: str) -> str:
    found = re.search("[0-9a-f]{32}", id_or_link)
    return found[0] if found else quote(id_or_link, safe="") or "-"
