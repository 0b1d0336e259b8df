"""The paper's layouts, the shape generators, and the ranges and limits that a form needs."""

from dataclasses import asdict

from django.http import Http404, HttpRequest
from django.urls import path
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BooleanField, CharField, DictField, FloatField, IntegerField, ListField
from rest_framework.views import APIView

from errormaps import Json
from errormaps.api.serializers.scenarios import SettingsSerializer, StationSerializer
from errormaps.api.serializers.schema import nullable_number
from errormaps.api.serializers.strict import QuerySerializer, StrictSerializer
from errormaps.formats.wording.descriptions import METHOD_NAMES
from errormaps.work.limits import published_limits
from locator.inputs.layers import ALL_LAYERS, Layer
from locator.inputs.parameters import PARAMETERS, Parameter
from locator.inputs.scenario import settings_to_dict, station_to_dict
from locator.presets import FIGURES, PAPER_CENTRE, PRESETS, STARTING_POINTS, Preset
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
    label = CharField()  # type: ignore[assignment]
    help = CharField(allow_blank=True)
    blank = CharField(allow_blank=True, help_text="What an empty value means.")
    group = CharField(help_text="Its part of the form.")
    methods = ListField(child=CharField(), allow_null=True, help_text="Where only some methods use it.")
    shared = BooleanField(help_text="It is one of the settings.")
    own = BooleanField(help_text="A station may have its own.")


class LayerSerializer(StrictSerializer):
    kind = CharField()
    unit = CharField(allow_blank=True)
    label = CharField()  # type: ignore[assignment]
    menu_label = CharField(allow_blank=True, help_text="Empty for a layer that maps do not show.")
    needs = CharField(allow_blank=True, help_text="`aloft` or `vhf`, where it has values only with that.")
    classes = ListField(child=CharField(), help_text="What each whole number from 0 stands for, in a layer of classes.")


class MethodSerializer(NamedSerializer):
    help = CharField()


class PresetsSerializer(StrictSerializer):
    methods = MethodSerializer(many=True)
    layouts = LayoutSerializer(many=True)
    shapes = ShapeSerializer(many=True)
    figures = FigureSerializer(many=True)
    starting_points = StartingPointSerializer(many=True)
    parameters = DictField(child=ParameterSerializer())
    layers = DictField(child=LayerSerializer())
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


def declarations() -> Json:
    """The settings, the layers and the methods, in the caller's language."""
    parameters = {name: _translated(one, "label", "help", "blank") for name, one in PARAMETERS.items()}
    for name, parameter in parameters.items():
        parameter["group"] = name.rpartition(".")[0] or parameter["group"]
        del parameter["unlike"]
    parameters["trials"]["maximum"] = min(parameters["trials"]["maximum"], published_limits()["trials"])
    layers = {name: _translated(layer, "label", "menu_label") for name, layer in ALL_LAYERS.items()}
    for layer in layers.values():
        layer["classes"] = list(map(gettext, layer["classes"]))
    methods = [{"id": id, "name": str(name), "help": str(help)} for id, (name, help) in METHOD_NAMES.items()]
    return {"parameters": parameters, "layers": layers, "methods": methods}


def _translated(declared: Parameter | Layer, *texts: str) -> Json:
    return {key: gettext(value) if key in texts and value else value for key, value in asdict(declared).items()}


def page_context(request: HttpRequest) -> Json:
    """Pages carry the declarations, so that their modules can build forms and menus as they load."""
    return {"declarations": declarations}


class PresetsView(APIView):
    # A shared page needs the parameters' units, so this is as open as links are.
    @extend_schema(summary="Layouts, shapes, parameters and limits", responses=PresetsSerializer)
    def get(self, request: Request) -> Response:
        return Response(
            {
                "layouts": [_layout(id, preset) for id, preset in PRESETS.items()],
                "shapes": [{"id": id, "name": gettext(it.name), "stations": it.stations} for id, it in SHAPES.items()],
                "figures": [{"id": id, "name": gettext(it.name), "layouts": it.layouts} for id, it in FIGURES.items()],
                "starting_points": [
                    {"id": id, "name": gettext(it.name), "settings": settings_to_dict(it.settings)}
                    for id, it in STARTING_POINTS.items()
                ],
                **declarations(),
                "limits": published_limits(),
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
