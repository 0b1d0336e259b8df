"""Places by name, and their outlines and districts."""

from django.http import Http404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import CharField, ChoiceField, DictField, FloatField
from rest_framework.views import APIView

from errormaps import Json
from errormaps.api.serializers.scenarios import DistrictSerializer
from errormaps.api.serializers.schema import geometry
from errormaps.api.serializers.strict import QuerySerializer, StrictSerializer
from errormaps.formats.places.cities import further_chinese_names
from errormaps.formats.places.gazetteer import Gazetteer, region_of
from errormaps.formats.places.place import LEVELS, Place
from errormaps.refusals import Refusal


class PlacesQuery(QuerySerializer):
    q = CharField(default="", allow_blank=True, max_length=100, help_text="A name, its pinyin or a code, or its start.")
    lat = FloatField(
        default=None, min_value=-90, max_value=90, help_text="With `lon`: the places that hold this point."
    )
    lon = FloatField(default=None, min_value=-180, max_value=180)


class ListedPlaceSerializer(StrictSerializer):
    id = CharField()
    name = CharField()
    level = ChoiceField(LEVELS, help_text="A bureau's own file is a region, and its named polygons are districts.")
    parent = CharField(allow_null=True, help_text="The name of the place that it is part of.")  # type: ignore[assignment]


class PlacesSerializer(StrictSerializer):
    results = ListedPlaceSerializer(many=True, help_text="The widest first.")
    hint = CharField(allow_null=True, help_text="Why places may be missing, and how to get them.")


class PlaceSerializer(ListedPlaceSerializer):
    region = geometry("Polygon", "MultiPolygon", help_text="In WGS-84.")
    districts = DistrictSerializer(many=True, help_text="The next level down.")


class CityNamesSerializer(StrictSerializer):
    names = DictField(child=CharField(), help_text="By a city's place in the base map's cities.json, from 0.")


def _listed(place: Place) -> Json:
    return {"id": place.id, "name": place.name, "level": place.level, "parent": place.parent and place.parent.name}


class PlacesView(APIView):
    @extend_schema(
        summary="Find places", operation_id="places_list", parameters=[PlacesQuery], responses=PlacesSerializer
    )
    def get(self, request: Request) -> Response:
        query, gazetteer = PlacesQuery.read(request), Gazetteer()
        point = query["lat"], query["lon"]
        if point.count(None) == 1:
            raise Refusal("lat" if point[0] is None else "lon", "required", _("Give both lat and lon, or neither."))
        found = gazetteer.search(query["q"]) if None in point else gazetteer.at(*point)
        return Response({"results": [_listed(place) for place in found], "hint": gazetteer.hint})


class PlaceView(APIView):
    @extend_schema(summary="A place's `region` and `districts`, for a request", responses=PlaceSerializer)
    def get(self, request: Request, id: str) -> Response:
        if not (place := Gazetteer().find(id)):
            raise Http404
        return Response(_listed(place) | region_of(place))


class CityNamesView(APIView):
    @extend_schema(summary="Chinese names that the base map lacks", responses=CityNamesSerializer)
    def get(self, request: Request) -> Response:
        return Response({"names": further_chinese_names()})


urlpatterns = [
    path("places/", PlacesView.as_view()),
    path("places/<str:id>/", PlaceView.as_view()),
    path("city-names/", CityNamesView.as_view()),
]
