"""Writing replies."""

from rest_framework.renderers import JSONRenderer
from rest_framework.utils.encoders import JSONEncoder

from errormaps.encoding import QuickEncoder


class _Encoder(QuickEncoder, JSONEncoder):
    """With the framework's way of writing dates and translated text."""


class QuickJSONRenderer(JSONRenderer):
    encoder_class = _Encoder
