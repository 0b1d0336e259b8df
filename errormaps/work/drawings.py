"""The GeoJSON that pages draw. It is made and kept as downloads are, but has routes of its own."""

import json
from typing import IO

from errormaps import Json
from errormaps.formats.writers.contours import contours_geojson, difference_geojson
from errormaps.models import Evaluation, Job
from errormaps.work import studies
from errormaps.work.evaluations import open_error_map
from errormaps.work.exports import Export, Order

GEOJSON = "application/geo+json"


def _write(drawing: Json, stream: IO[bytes]) -> None:
    stream.write(json.dumps(drawing, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode())


def _contours(order: Order, stream: IO[bytes]) -> None:
    evaluation = studies.map_of(order.saved) if order.saved.kind.endswith("study") else order.saved
    with open_error_map(evaluation) as error_map:
        _write(contours_geojson(error_map, order.options["layer"], order.options["thresholds_km"]), stream)


def _difference(order: Order, stream: IO[bytes]) -> None:
    other = Evaluation.objects.defer("request").get(pk=order.options["other"])
    with open_error_map(order.saved) as first, open_error_map(other) as second:
        _write(difference_geojson(first, second, order.options["layer"]), stream)


CONTOURS = Export(Job, "contours.geojson", GEOJSON, "Filled bands of one layer", _contours)
DIFFERENCE = Export(Job, "difference.geojson", GEOJSON, "Filled bands of `other` minus `base`", _difference)
DRAWINGS = [CONTOURS, DIFFERENCE]
