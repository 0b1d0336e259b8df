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
from errormaps.api.serializers.strict import QuerySerializer, StrictSerializer, Text
from errormaps.formats.places import cities
from errormaps.formats.places.gazetteer import Gazetteer, region_of, with_place
from errormaps.formats.places.place import LEVELS, Place
from errormaps.refusals import Refusal
from locator.inputs.region import region_from_dict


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


class CitySerializer(StrictSerializer):
    name = CharField()
    lat = FloatField()
    lon = FloatField()


class PlacesSerializer(StrictSerializer):
    results = ListedPlaceSerializer(many=True, help_text="The widest first.")
    cities = CitySerializer(many=True, help_text="The base map's cities of that name. They have no outlines.")
    hint = CharField(allow_null=True, help_text="Why places may be missing, and how to get them.")


class PlaceSerializer(ListedPlaceSerializer):
    region = geometry("Polygon", "MultiPolygon", help_text="In WGS-84.")
    districts = DistrictSerializer(many=True, help_text="The next level down.")


class JoinRequestSerializer(StrictSerializer):
    name = Text(max_length=2000, help_text="Of the region so far.")
    region = geometry("Polygon", "MultiPolygon")
    districts = DistrictSerializer(many=True, required=False, allow_null=True)


class CityNamesSerializer(StrictSerializer):
    names = DictField(child=CharField(), help_text="By a city's place in the base map's cities.json, from 0.")


def _listed(place: Place) -> Json:
    return {"id": place.id, "name": place.label, "level": place.level, "parent": place.parent and place.parent.name}


def _find(id: str) -> Place:
    if not (place := Gazetteer().find(id)):
        raise Http404
    return place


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
        listed = [_listed(place) for place in found]
        return Response({"results": listed, "cities": cities.search(query["q"]), "hint": gazetteer.hint})


class PlaceView(APIView):
    @extend_schema(summary="A place's `region` and `districts`, for a request", responses=PlaceSerializer)
    def get(self, request: Request, id: str) -> Response:
        place = _find(id)
        return Response(_listed(place) | region_of(place))


class JoinView(APIView):
    @extend_schema(summary="A region joined with this place", request=JoinRequestSerializer, responses=PlaceSerializer)
    def post(self, request: Request, id: str) -> Response:
        fields = JoinRequestSerializer.read(request.data)
        region = region_from_dict(fields)
        assert region
        place = with_place(region, fields["name"], _find(id))
        return Response(_listed(place) | region_of(place))


class CityNamesView(APIView):
    @extend_schema(summary="Chinese names that the base map lacks", responses=CityNamesSerializer)
    def get(self, request: Request) -> Response:
        return Response({"names": cities.further_chinese_names()})


urlpatterns = [
    path("places/", PlacesView.as_view()),
    path("places/<str:id>/", PlaceView.as_view()),
    path("places/<str:id>/join/", JoinView.as_view()),
    path("city-names/", CityNamesView.as_view()),
]
