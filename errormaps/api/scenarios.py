"""The body of an evaluation request. Serializers check types and names; the library checks values."""

from typing import Any

from django.conf import settings

from errormaps.api.schema import shaped
from errormaps.api.strict import Choice, Integer, Items, Number, StrictSerializer, Text
from errormaps.limits import check_limits
from errormaps.models import NAME_LENGTH
from locator import Scenario
from locator.parameters import PARAMETERS
from locator.presets import PRESETS
from locator.scenario import station_to_dict
from locator.settings import MAX_THRESHOLDS, METHODS

EXAMPLE = {"name": "Five stations", "stations": [station_to_dict(one) for one in PRESETS["rectangle5"].network]}


class _Described:
    """Puts a parameter's unit, default and range into the schema, and leaves checking them to the library."""

    def __init__(self, name: str, **options: Any) -> None:
        parameter = PARAMETERS[name]
        notes = [parameter.unit, "" if parameter.default is None else f"default {parameter.default:g}"]
        super().__init__(**{"required": False, "help_text": "; ".join(filter(None, notes)), **options})
        self.min_value, self.max_value = parameter.minimum, parameter.maximum


class Setting(_Described, Number):  # type: ignore[misc]
    pass


class WholeSetting(_Described, Integer):  # type: ignore[misc]
    pass


def name_field(**options: Any) -> Text:
    return Text(**{"required": False, "allow_blank": True, "max_length": NAME_LENGTH, **options})


class StationSerializer(StrictSerializer):
    name = name_field(trim_whitespace=False, help_text="Default: S1, S2 and so on.")
    lat = Number(help_text="Degrees north, WGS-84.")
    lon = Number(help_text="Degrees east, WGS-84.")
    timing_error_us = Setting("timing_error_us", allow_null=True, help_text="µs; null takes the layout's value.")
    bearing_error_deg = Setting("bearing_error_deg", allow_null=True)
    range_km = Setting("range_km", allow_null=True)
    threshold_ka = Setting("threshold_ka", allow_null=True)


class GridSerializer(StrictSerializer):
    """Bounds are cell centres, both ends included. `east` below `west` crosses 180°."""

    south = Number()
    north = Number()
    west = Number()
    east = Number()
    step_deg = Setting("grid.step_deg", required=True)


class DetectionSerializer(StrictSerializer):
    median_ka = Setting("detection.median_ka")
    sigma_ln = Setting("detection.sigma_ln")
    threshold_ka = Setting("detection.threshold_ka")
    attenuation_km = Setting("detection.attenuation_km")
    min_efficiency = Setting("detection.min_efficiency")


def polygon_field(help_text: str) -> Any:
    return shaped({"type": "object"}, required=False, allow_null=True, help_text=help_text)


def stations_field(**options: Any) -> Items:
    return Items(child=StationSerializer(), limit=lambda: settings.TOAWEB_MAX_STATIONS, **options)


class SettingsSerializer(StrictSerializer):
    """An evaluation's fields, less its name and stations."""

    method = Choice(METHODS, required=False, help_text="Default: linear.")
    timing_error_us = Setting("timing_error_us")
    min_pair_difference_us = Setting("min_pair_difference_us")
    bearing_error_deg = Setting("bearing_error_deg", allow_null=True)
    range_km = Setting("range_km", allow_null=True)
    min_stations = WholeSetting("min_stations", allow_null=True, help_text="Default: 4, or 2 with bearings.")
    detection = DetectionSerializer(required=False, allow_null=True)
    grid = GridSerializer(required=False, allow_null=True, help_text="Default: fitted to the network and region.")
    region = polygon_field("The area to serve: a GeoJSON Polygon or MultiPolygon.")
    trials = WholeSetting("trials")
    seed = WholeSetting("seed")
    thresholds_km = Items(child=Setting("thresholds_km", required=True), limit=MAX_THRESHOLDS, required=False)


class EvaluationRequestSerializer(SettingsSerializer):
    name = name_field(allow_null=True)
    stations = stations_field()


def read_scenario(body: Any) -> Scenario:
    """Check a request body in full, limits included. Needs no database."""
    fields = EvaluationRequestSerializer.read(body)
    fields.pop("name", None)
    scenario = Scenario.from_dict(fields)
    check_limits(scenario)
    return scenario
