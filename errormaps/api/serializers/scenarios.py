"""The body of an evaluation request. Serializers check types and names; the library checks values."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django.conf import settings

from errormaps.api.serializers.schema import shaped
from errormaps.api.serializers.strict import Boolean, Choice, Integer, Items, Number, StrictSerializer, Text
from errormaps.models import NAME_LENGTH
from errormaps.work import outlines
from errormaps.work.limits import check_limits
from errormaps.work.uploads import load_for_new_work
from locator import Scenario
from locator.inputs.key_places import MAX_KEY_PLACES
from locator.inputs.missed_strokes import MOST_CELLS
from locator.inputs.parameters import NUMBERS, PARAMETERS, SENSOR_FIELDS
from locator.inputs.region import MAX_DISTRICTS
from locator.inputs.scenario import Load, station_to_dict
from locator.inputs.settings import ERROR_MEASURES, MAX_THRESHOLDS, METHODS
from locator.presets import PRESETS

S = TypeVar("S", bound=StrictSerializer)

EXAMPLE = {"name": "Five stations", "stations": [station_to_dict(one) for one in PRESETS["rectangle5"].network]}


class _Described:
    """Puts a parameter's unit, default and range into the schema, and leaves checking them to the library."""

    def __init__(self, name: str, **options: Any) -> None:
        parameter = PARAMETERS[name]
        notes = [parameter.label, parameter.unit, "" if parameter.default is None else f"default {parameter.default:g}"]
        super().__init__(**{"required": False, "help_text": "; ".join(filter(None, notes)), **options})
        self.min_value, self.max_value = parameter.minimum, parameter.maximum


class Setting(_Described, Number):  # type: ignore[misc]
    pass


class WholeSetting(_Described, Integer):  # type: ignore[misc]
    pass


def setting_field(name: str, **options: Any) -> Setting | WholeSetting:
    parameter = PARAMETERS[name]
    kind = WholeSetting if parameter.integer else Setting
    return kind(name, **{"allow_null": parameter.default is None, **options})


def with_settings(names: Iterable[str], **options: Any) -> Callable[[type[S]], type[S]]:
    """Gives a serializer a field for each declared number, under the last part of its name."""

    def add(serializer: type[S]) -> type[S]:
        fields = {name.rpartition(".")[2]: setting_field(name, **options) for name in names}
        same = {"__doc__": serializer.__doc__, "__module__": serializer.__module__}
        return type(serializer.__name__, (serializer,), fields | same)

    return add


def _numbers_in(section: str) -> list[str]:
    return [name for name in NUMBERS if name.rpartition(".")[0] == section]


def name_field(**options: Any) -> Text:
    return Text(**{"required": False, "allow_blank": True, "max_length": NAME_LENGTH, **options})


@with_settings(SENSOR_FIELDS, allow_null=True)
class StationSerializer(StrictSerializer):
    """A sensor. Where one of its own values is null, the layout's holds."""

    name = name_field(trim_whitespace=False, help_text="Default: S1, S2 and so on.")
    lat = Number(help_text="Degrees north, WGS-84.")
    lon = Number(help_text="Degrees east, WGS-84.")
    fixed = Boolean(required=False, help_text="Somebody else's: it counts, but no study replaces or moves it.")


class GridSerializer(StrictSerializer):
    """Bounds are cell centres, both ends included. `east` below `west` crosses 180°."""

    south = Number()
    north = Number()
    west = Number()
    east = Number()
    step_deg = Setting("grid.step_deg", required=True)


@with_settings(_numbers_in("detection"))
class DetectionSerializer(StrictSerializer):
    """Which strokes are strong enough for a station to hear."""


@with_settings(_numbers_in("vhf"))
class VhfSerializer(StrictSerializer):
    """Which sources aloft a VHF station sees and hears. It needs `source_altitude_km`, and excludes `detection`."""


def polygon_field(help_text: str) -> Any:
    return shaped({"type": "object"}, required=False, allow_null=True, help_text=help_text)


class DistrictSerializer(StrictSerializer):
    name = name_field(required=True, trim_whitespace=False)
    geometry = shaped({"type": "object"}, help_text="A GeoJSON Polygon or MultiPolygon.")


class KeyPlaceSerializer(StrictSerializer):
    name = name_field(required=True, trim_whitespace=False)
    geometry = shaped({"type": "object"}, help_text="A GeoJSON Point, LineString or Polygon, or their Multi kinds.")


def stations_field(**options: Any) -> Items:
    return Items(child=StationSerializer(), limit=lambda: settings.TOAWEB_MAX_STATIONS, **options)


class MissedStrokesSerializer(StrictSerializer):
    """From an audit. A recorded stroke stands for 1 ÷ the efficiency at its place, in `corrected_stroke_fraction`."""

    grid = GridSerializer()
    efficiencies = Items(child=Number(), limit=lambda: MOST_CELLS, help_text="Row by row from the south-west.")
    max_weight = Number(required=False, help_text="The most that a stroke stands for. Default: 5.")
    catalogue = Text(required=False, allow_null=True, help_text="With any other catalogue, nothing is allowed for.")


@with_settings(_numbers_in(""))
class SettingsSerializer(StrictSerializer):
    """An evaluation's fields, less its name and stations."""

    method = Choice(METHODS, required=False, help_text="Default: linear.")
    error_measure = Choice(
        ERROR_MEASURES, required=False, help_text="The error that thresholds, map and coverage use. Default: mean."
    )
    detection = DetectionSerializer(required=False, allow_null=True)
    vhf = VhfSerializer(required=False, allow_null=True)
    grid = GridSerializer(required=False, allow_null=True, help_text="Default: fitted to the network and region.")
    region = polygon_field("The area to serve: a GeoJSON Polygon or MultiPolygon.")
    districts = Items(
        child=DistrictSerializer(),
        limit=MAX_DISTRICTS,
        required=False,
        allow_null=True,
        help_text="Each gets its own figures. Without `region`, their union is the region. With this field, even "
        "empty, the default grid is fitted to the region alone.",
    )
    region_name = name_field(allow_null=True, help_text="What sentences call the region.")
    key_places = Items(
        child=KeyPlaceSerializer(),
        limit=MAX_KEY_PLACES,
        required=False,
        allow_null=True,
        help_text="Each passes or fails the target as a whole.",
    )
    missed_strokes = MissedStrokesSerializer(required=False, allow_null=True)
    fitted_by = name_field(allow_null=True, help_text="The audit that fitted the sensors. Null: they are assumed.")
    place = name_field(allow_null=True, help_text="In place of `region` and `districts`: a place's id or name.")
    outline = Text(required=False, allow_null=True, help_text="In place of those: the id from `?outlines=false`.")
    terrain = Text(required=False, allow_null=True, help_text="The id of a stored terrain.")
    catalogue = Text(required=False, allow_null=True, help_text="The id of a stored catalogue, for `stroke_fraction`.")
    thresholds_km = Items(child=Setting("thresholds_km", required=True), limit=MAX_THRESHOLDS, required=False)


class EvaluationRequestSerializer(SettingsSerializer):
    name = name_field(allow_null=True)
    stations = stations_field()


def read_scenario(body: Any, load: Load | None = load_for_new_work) -> Scenario:
    """Check a request body in full, limits included. Needs a database only for the uploads that it names."""
    fields = EvaluationRequestSerializer.read(body)
    fields.pop("name", None)
    scenario = Scenario.from_dict(outlines.resolved(fields, has_database=load is not None), load)
    check_limits(scenario)
    return scenario
