"""The GeoJSON that pages draw. It is made and kept as downloads are, but has routes of its own."""

from typing import IO

from errormaps.formats.writers.contours import contours_of, difference_of, geojson_bytes
from errormaps.models import Evaluation, Job
from errormaps.work.evaluations import open_error_map
from errormaps.work.exports import GEOJSON, Export, Order
from locator import ErrorMap


def _contours(order: Order, stream: IO[bytes]) -> None:
    with open_error_map(order.saved, order.options["layer"]) as error_map:
        write_contours(error_map, order, stream)


def write_contours(error_map: ErrorMap, order: Order, stream: IO[bytes]) -> None:
    contours = contours_of(error_map, order.options["layer"], order.options["thresholds_km"])
    stream.write(geojson_bytes(contours, error_map.scenario))


def _difference(order: Order, stream: IO[bytes]) -> None:
    other = Evaluation.objects.defer("request").get(pk=order.options["other"])
    layer = order.options["layer"]
    with open_error_map(order.saved, layer) as first, open_error_map(other, layer) as second:
        # Its `settings` are the base's.
        stream.write(geojson_bytes(difference_of(first, second, layer), first.scenario))


CONTOURS = Export(Job, "contours.geojson", GEOJSON, "Filled bands of one layer", _contours)
DIFFERENCE = Export(Job, "difference.geojson", GEOJSON, "Filled bands of `other` minus `base`", _difference)
DRAWINGS = [CONTOURS, DIFFERENCE]
