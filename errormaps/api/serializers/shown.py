"""A reply's `shown`: its figures as a reader sees them. `formats.wording.parts` makes them."""

from typing import Any, get_args

from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema_field
from rest_framework.serializers import CharField, ChoiceField, DictField, Field, FloatField, ListField

from errormaps.api.serializers.strict import StrictSerializer
from errormaps.formats.wording.parts import Style, Tone


class SentenceSerializer(StrictSerializer):
    type = ChoiceField(["sentence"])
    text = CharField()
    style = ChoiceField(get_args(Style))  # type: ignore[assignment]


class HeadlineSerializer(StrictSerializer):
    type = ChoiceField(["headline"])
    title = CharField(allow_blank=True)
    figure = CharField(allow_blank=True)
    words = CharField(allow_blank=True, help_text="They follow the figure.")
    facts = ListField(child=ListField(child=CharField()), help_text="Each is a label and a value.")
    key = CharField(allow_blank=True, help_text="The same in every language.")


class CellSerializer(StrictSerializer):
    text = CharField(allow_blank=True)
    value = FloatField(required=False, help_text="The number to sort by.")
    note = CharField(required=False, help_text="It goes under the text.")
    tone = ChoiceField([tone for tone in get_args(Tone) if tone], required=False)
    bar = FloatField(required=False, help_text="The length of a bar, from 0 to 1.")


class FigureTableSerializer(StrictSerializer):
    type = ChoiceField(["table"])
    title = CharField(allow_blank=True)
    header = ListField(child=CharField(allow_blank=True))
    rows = ListField(child=CellSerializer(many=True), help_text="Each row's first cell is its heading.")
    key = CharField(allow_blank=True, help_text="The same in every language.")


_PARTS: Any = {"sentence": SentenceSerializer, "headline": HeadlineSerializer, "table": FigureTableSerializer}


@extend_schema_field(PolymorphicProxySerializer("Part", _PARTS, "type"))
class PartField(Field[Any, Any, Any, Any]):
    pass


def shown_field(**options: Any) -> DictField:
    help_text = (
        "The figures, rounded and worded in the reader's language, in named sections. They are for showing: "
        "the sections and their words may change with any release."
    )
    return DictField(child=ListField(child=PartField()), help_text=help_text, **options)
