"""The paper's layouts, the shape generators, and the ranges and limits that a form needs."""

from dataclasses import asdict

from django.http import Http404
from django.urls import path
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BooleanField, CharField, DictField, FloatField, IntegerField, ListField
from rest_framework.views import APIView

from errormaps.api.scenarios import SettingsSerializer, StationSerializer
from errormaps.api.schema import nullable_number
from errormaps.api.strict import QuerySerializer, StrictSerializer
from errormaps.limits import published_limits
from errormaps.presenting import Json
from locator.parameters import PARAMETERS
from locator.presets import FIGURES, PAPER_CENTRE, PRESETS, STARTING_POINTS, Preset
from locator.scenario import station_to_dict
from locator.shapes import SHAPES, place_shape


class NamedSerializer(StrictSerializer):
    id = CharField()
    name = CharField()


class PublishedRadiusSerializer(StrictSerializer):
    threshold_km = FloatField()
    equivalent_radius_km = FloatField()


class PlacedShapeSerializer(StrictSerializer):
    stations = StationSerializer(many=True)


class LayoutSerializer(NamedSerializer, PlacedShapeSerializer):
    source = CharField()  # type: ignore[assignment]
    shape_inferred = BooleanField(help_text="The paper gives no coordinates for it.")
    settings = SettingsSerializer()
    published = PublishedRadiusSerializer(many=True, help_text="Empty for a layout moved from the paper's place.")


class ShapeSerializer(NamedSerializer):
    stations = IntegerField()


class FigureSerializer(NamedSerializer):
    layouts = ListField(child=CharField())


class StartingPointSerializer(NamedSerializer):
    settings = SettingsSerializer()


class ParameterSerializer(StrictSerializer):
    unit = CharField(allow_blank=True)
    default = nullable_number()
    minimum = FloatField()
    maximum = FloatField()
    integer = BooleanField()


class PresetsSerializer(StrictSerializer):
    layouts = LayoutSerializer(many=True)
    shapes = ShapeSerializer(many=True)
    figures = FigureSerializer(many=True)
    starting_points = StartingPointSerializer(many=True)
    parameters = DictField(child=ParameterSerializer())
    limits = DictField(child=IntegerField())


class CentreQuery(QuerySerializer):
    lat = FloatField(default=PAPER_CENTRE[0])
    lon = FloatField(default=PAPER_CENTRE[1])


class ShapeQuery(CentreQuery):
    baseline_km = FloatField(required=False, help_text="Between neighbours on the ring. Give this or radius_km.")
    radius_km = FloatField(required=False)
    rotation_deg = FloatField(default=0, help_text="Clockwise.")
    sides = IntegerField(required=False, help_text="For polygons.")


def _layout(id: str, preset: Preset) -> Json:
    return {
        "id": id,
        "name": gettext(preset.name),
        "source": gettext(preset.source),
        "shape_inferred": preset.shape_inferred,
        "stations": [station_to_dict(station) for station in preset.network],
        "settings": {"method": "linear", "grid": asdict(preset.grid)},
        "published": [{"threshold_km": key, "equivalent_radius_km": km} for key, km in preset.published_km.items()],
    }


class PresetsView(APIView):
    # A shared page needs the parameters' units, so this is as open as links are.
    @extend_schema(summary="Layouts, shapes, parameters and limits", responses=PresetsSerializer)
    def get(self, request: Request) -> Response:
        limits = published_limits()
        parameters = {name: asdict(parameter) for name, parameter in PARAMETERS.items()}
        parameters["trials"]["maximum"] = min(parameters["trials"]["maximum"], limits["trials"])
        return Response(
            {
                "layouts": [_layout(id, preset) for id, preset in PRESETS.items()],
                "shapes": [{"id": id, "name": gettext(it.name), "stations": it.stations} for id, it in SHAPES.items()],
                "figures": [{"id": id, "name": gettext(it.name), "layouts": it.layouts} for id, it in FIGURES.items()],
                "starting_points": [
                    {"id": id, "name": gettext(it.name), "settings": asdict(it.settings)}
                    for id, it in STARTING_POINTS.items()
                ],
                "parameters": parameters,
                "limits": limits,
            }
        )


class LayoutView(APIView):
    @extend_schema(
        summary="One of the paper's layouts, moved to a centre",
        parameters=[OpenApiParameter("layout", str, "path", enum=list(PRESETS)), CentreQuery],
        responses=LayoutSerializer,
    )
    def get(self, request: Request, layout: str) -> Response:
        if layout not in PRESETS:
            raise Http404
        return Response(_layout(layout, PRESETS[layout].moved_to(**CentreQuery.read(request))))


class ShapeView(APIView):
    @extend_schema(
        summary="The stations of a shape",
        parameters=[OpenApiParameter("shape", str, "path", enum=list(SHAPES)), ShapeQuery],
        responses=PlacedShapeSerializer,
    )
    def get(self, request: Request, shape: str) -> Response:
        if shape not in SHAPES:
            raise Http404
        return Response({"stations": [station_to_dict(one) for one in place_shape(shape, **ShapeQuery.read(request))]})


urlpatterns = [
    path("presets/", PresetsView.as_view()),
    path("presets/layouts/<layout>/", LayoutView.as_view()),
    path("presets/shapes/<shape>/", ShapeView.as_view()),
]
