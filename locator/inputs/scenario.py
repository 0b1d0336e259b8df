"""Everything that decides an error map, checked as a whole."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, replace
from typing import Any

from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid
from locator.inputs.key_places import key_places_from_dicts
from locator.inputs.missed_strokes import MissedStrokes
from locator.inputs.network import Network, Station, too_few_stations
from locator.inputs.parameters import PARAMETERS
from locator.inputs.region import Region, region_from_dict, region_to_dict
from locator.inputs.settings import SECTIONS, Settings, value_of
from locator.inputs.terrain import Terrain
from locator.messages import InputError, gettext_noop

COLLINEAR_WIDTH_RATIO = 0.01
REGION_MARGIN = 0.06
# Fields of a scenario that are too large for a request, which names them by their `id`.
STORED = ("terrain", "catalogue")
# The settings with which a station may miss a stroke that passes its threshold, or the processor drop it.
MISSES = ("availability", "noise_ka", "max_ellipse_km", "detection.threshold_spread", "detection.saturation_ka")
FLASHES = ("detection.strokes_per_flash", "detection.min_flash_efficiency")

Load = Callable[[str, str], Any]


@dataclass(frozen=True)
class Scenario:
    network: Network
    grid: Grid
    settings: Settings
    region: Region | None = None
    _: KW_ONLY
    terrain: Terrain | None = None
    catalogue: Catalogue | None = None

    def __post_init__(self) -> None:
        check_layout(self.network, self.settings)

    @property
    def missed_strokes(self) -> MissedStrokes | None:
        """The settings', if they are of this catalogue."""
        missed = self.settings.missed_strokes
        return missed if missed and self.catalogue and missed.catalogue == self.catalogue.id else None

    @property
    def models_efficiency(self) -> bool:
        return models_efficiency(self.network, self.settings)

    @classmethod
    def from_dict(cls, body: Mapping[str, Any], load: Load | None = None) -> "Scenario":
        """From the fields of an evaluation request, less its name. Only `stations` is required.

        A request names large inputs by id. `load(field, id)` gives them.
        """
        fields = dict(body)
        network = Network(stations_from_dicts(fields.pop("stations")))
        region = region_from_dict({name: fields.pop(name, None) for name in ("region", "districts")})
        grid_fields, stored = fields.pop("grid", None), pop_stored(fields, load)
        settings = settings_from_dict(fields)
        grid = default_grid(network, settings, region) if grid_fields is None else Grid(**grid_fields)
        return cls(network, grid, settings, region, **stored)

    def to_dict(self) -> dict[str, Any]:
        """The request that gives this scenario again."""
        return {
            "stations": [station_to_dict(station) for station in self.network],
            **settings_to_dict(self.settings),
            "grid": asdict(self.grid),
            **region_to_dict(self.region),
            **stored_ids(self),
        }


def pop_stored(fields: dict[str, Any], load: Load | None) -> dict[str, Any]:
    """Takes the ids out of a request's fields, and gives what they name."""
    ids = {field: id for field in STORED if (id := fields.pop(field, None)) is not None}
    if load is None:
        for field in ids:
            message = gettext_noop("This id names a file that a service stores. Here, give the file itself.")
            raise InputError(field, "not_found", message)
        return {}
    return {field: load(field, id) for field, id in ids.items()}


def stored_ids(holder: object) -> dict[str, str | None]:
    return {field: getattr(getattr(holder, field, None), "id", None) for field in STORED}


def station_to_dict(station: Station) -> dict[str, Any]:
    return {field: value for field, value in vars(station).items() if value is not None and value is not False}


def stations_from_dicts(rows: list[Mapping[str, Any]], field: str = "stations") -> list[Station]:
    stations = []
    for index, row in enumerate(rows):
        try:
            stations.append(Station(**{"name": f"S{index + 1}", **row}))
        except InputError as error:
            raise error.within(f"{field}.{index}") from None
    return stations


def settings_from_dict(fields: Mapping[str, Any]) -> Settings:
    sections = {name: kind(**fields[name]) for name, kind in SECTIONS.items() if fields.get(name) is not None}
    sections |= {"missed_strokes": (missed := fields.get("missed_strokes")) and MissedStrokes.from_dict(missed)}
    return Settings(**{**fields, **sections, "key_places": key_places_from_dicts(fields.get("key_places") or ())})


def settings_to_dict(settings: Settings) -> dict[str, Any]:
    places = [place.to_dict() for place in settings.key_places or ()] or None
    missed = settings.missed_strokes and settings.missed_strokes.to_dict()
    lists = {"thresholds_km": list(settings.thresholds_km), "key_places": places, "missed_strokes": missed}
    return asdict(replace(settings, missed_strokes=None)) | lists


def default_grid(network: Network, settings: Settings, region: Region | None) -> Grid:
    if region and region.districts is not None:
        west, south, east, north = region.measured_bounds
        margin = REGION_MARGIN * max(east - west, north - south)
        return Grid.covering(south - margin, north + margin, west - margin, east + margin)
    ranges = [station.range_km or settings.range_km for station in network]
    range_km = max(filter(None, ranges)) if all(ranges) else None
    return Grid.around(network, region, range_km=range_km, aloft=settings.aloft)


def has_bearings(network: Network, settings: Settings) -> bool:
    return settings.bearing_error_deg is not None or any(station.bearing_error_deg for station in network)


def stations_needed(network: Network, settings: Settings) -> int:
    return settings.min_stations or usual_stations_needed(settings, has_bearings(network, settings))


def usual_stations_needed(settings: Settings, bearings: bool) -> int:
    return 6 if settings.aloft else 2 if bearings else 4


def is_biased(network: Iterable[Station], settings: Settings, terrain: Terrain | None) -> bool:
    """Whether any systematic error is modelled."""
    delayed = not settings.aloft and (terrain is not None or settings.conductivity_s_per_m)
    return bool(delayed) or has_offsets(network, settings)


def has_offsets(network: Iterable[Station], settings: Settings) -> bool:
    return any(station.time_offset_us or bearing_offset_deg(station, settings) for station in network)


def bearing_offset_deg(station: Station, settings: Settings) -> float:
    """It counts only at a station that measures bearings."""
    return float(station.bearing_offset_deg or 0) if station.bearing_error_deg or settings.bearing_error_deg else 0.0


def misses_strokes(stations: Iterable[Station], settings: Settings) -> bool:
    """Whether chance, and not only a source's strength, decides which stations locate it."""
    return any(_in_use(MISSES, list(stations), settings))


def models_efficiency(stations: Iterable[Station], settings: Settings) -> bool:
    """Otherwise the efficiency is 1 wherever enough stations are in range."""
    return settings.min_efficiency is not None or misses_strokes(stations, settings)


def _in_use(
    names: Iterable[str], stations: Sequence[Station], settings: Settings, field: str = "stations"
) -> Iterator[str]:
    """The fields of a request that switch any of those settings on."""
    for name in names:
        parameter = PARAMETERS[name]
        off = (None, 0 if name == "noise_ka" else parameter.default)
        if value_of(settings, name) not in off:
            yield name
        if parameter.own:
            yield from (f"{field}.{at}.{name}" for at, one in enumerate(stations) if getattr(one, name) not in off)


def check_sensors(stations: Sequence[Station], settings: Settings, field: str = "stations") -> None:
    """Refuse what the method or the detection model cannot use. `field` names the list of stations."""
    if settings.method == "linear":
        for found in _in_use(MISSES, stations, settings, field):
            message = gettext_noop(
                "The linear method has ideal sensors, which miss nothing. Choose weighted or bound, or clear this "
                "value."
            )
            raise InputError(found, "needs_other_method", message)
        for found in [*_in_use(FLASHES, stations, settings), *["error_measure"] * settings.median]:
            message = gettext_noop(
                "The linear method judges single strokes by their mean error. Choose weighted or bound, or clear this "
                "value."
            )
            raise InputError(found, "needs_other_method", message)
    if settings.detection is None:
        for found in _in_use(["noise_ka"], stations, settings, field):
            message = gettext_noop(
                "The bearing noise depends on a stroke's current. Turn on the detection model, or clear the noise."
            )
            raise InputError(found, "needs_detection", message)


def check_layout(network: Network, settings: Settings) -> None:
    """Refuse a layout with which the method could locate nothing."""
    check_sensors(network.stations, settings)
    bearings, needed = has_bearings(network, settings), stations_needed(network, settings)
    if bearings and settings.method == "linear":
        own = [f"stations.{index}." for index, station in enumerate(network) if station.bearing_error_deg]
        raise InputError(
            f"{'' if settings.bearing_error_deg else own[0]}bearing_error_deg",
            "needs_other_method",
            gettext_noop("The linear method uses times alone. Choose weighted or bound, or clear the bearing error."),
        )
    least = 2 if bearings else 4 if settings.method == "linear" or settings.aloft else 3
    if needed < least:
        raise InputError(
            "min_stations",
            "out_of_range",
            gettext_noop("From times alone, this method needs at least %(least)s stations to locate a stroke."),
            least=least,
        )
    if len(network) < needed:
        if settings.min_stations is None and settings.aloft:
            raise InputError(
                "stations",
                "too_few",
                gettext_noop(
                    "Too few stations: there are %(count)s, and a source aloft needs %(needed)s. Add stations, or "
                    "lower the number needed for a fix; four can do."
                ),
                count=len(network),
                needed=needed,
            )
        if settings.min_stations is None:
            raise too_few_stations(len(network), needed)
        raise InputError(
            "min_stations",
            "too_few",
            gettext_noop("%(needed)s stations must hear each stroke, but the layout has only %(count)s."),
            needed=needed,
            count=len(network),
        )
    if not bearings and network.width_ratio < COLLINEAR_WIDTH_RATIO:
        raise InputError(
            "stations",
            "collinear",
            gettext_noop(
                "The stations lie in one line (collinear), so times cannot tell one side of it from the other. "
                "Move a station off the line."
            ),
        )
