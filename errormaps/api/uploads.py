"""What terrains and catalogues share: a large file comes in, and what was read from it is kept as saved work."""

import threading
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, ClassVar

from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.request import Request

from errormaps import Json
from errormaps.api.presenting import saved_json
from errormaps.api.saved import SavedViewSet
from errormaps.api.serializers.replies import SavedSerializer
from errormaps.api.serializers.scenarios import name_field
from errormaps.api.serializers.schema import shaped
from errormaps.api.serializers.strict import StrictSerializer
from errormaps.formats.readers import ReadError
from errormaps.formats.readers.tables import printable
from errormaps.models import NAME_LENGTH, Status, Upload, Use
from errormaps.refusals import Refusal
from errormaps.store import chunks, connection_pool
from errormaps.store.lookup import is_id

# Larger uploads are read one at a time, which bounds the process's memory.
LARGE_BYTES = 5 * 2**20
_large_upload = threading.Lock()


class UploadRequestSerializer(StrictSerializer):
    file = shaped({"type": "string", "format": "binary"}, help_text="The file. Repeat the field to join several.")
    name = name_field(help_text="Default: the file's name.")


class BoundsSerializer(StrictSerializer):
    """`east` below `west` crosses 180°."""

    south = serializers.FloatField()
    north = serializers.FloatField()
    west = serializers.FloatField()
    east = serializers.FloatField()


class UploadSerializer(SavedSerializer):
    filename = serializers.CharField(help_text="The uploaded file's name, which reports cite.")
    stored_bytes = serializers.IntegerField()


class UploadViewSet(SavedViewSet):
    """A kind of upload supplies `model`, `form` and `read`."""

    model: ClassVar[type[Upload]]
    form: ClassVar[type[UploadRequestSerializer]] = UploadRequestSerializer
    # Members of the summary that are too long for a list.
    unlisted: ClassVar[tuple[str, ...]] = ("reading", "problems")

    def read(self, files: Sequence[tuple[Path, str]], options: dict[str, Any]) -> tuple[chunks.Arrays, Json]:
        """The arrays to store and the summary that replies show, from each file's place on disk and its own name."""
        raise NotImplementedError

    def default_name(self, summary: Json) -> str:
        return str(summary["filename"])

    def initialize_request(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Request:
        request.upload_handlers = [TemporaryFileUploadHandler(request)]
        return super().initialize_request(request, *args, **kwargs)

    def get_parsers(self) -> list[BaseParser]:
        return [MultiPartParser()] if getattr(self.request, "method", "") == "POST" else super().get_parsers()

    def store(self, request: Request, saved: Upload) -> None:
        received: list[Any] = request.FILES.getlist("file")
        if not received:
            raise Refusal(
                "file", "required", _("Send the file as the multipart field “file”. With curl: -F file=@NAME")
            )
        # A form sends the fields that were left empty too; they count as not given.
        form: Any = request.data
        options = self.form.read({name: form[name] for name in form if form[name] != ""} | {"file": "checked"})
        del options["file"]
        files = [(Path(file.temporary_file_path()), printable(file.name)) for file in received]
        filename = files[0][1] if len(files) == 1 else f"{files[0][1]} (+{len(files) - 1})"
        saved.kind, saved.name = saved.KIND, options.pop("name", "")
        with ExitStack() as turn:
            try:
                with connection_pool.released():  # Reading may take a minute, and must keep no other request out.
                    if sum(file.size for file in received) > LARGE_BYTES:
                        turn.enter_context(_large_upload)
                    arrays, summary = self.read(files, options)
            except ReadError as error:
                raise Refusal(error.field, error.code, error.message, **error.details) from None
            saved.summary = {"filename": filename} | summary
            saved.name = saved.name or self.default_name(saved.summary)[:NAME_LENGTH]
            chunks.write(saved, arrays)

    def present(self, request: Request, saved: Upload) -> Json:
        return saved_json(request, saved, Status.DONE) | {"stored_bytes": saved.stored_bytes, **saved.summary}

    def present_in_list(self, request: Request, saved: Upload) -> Json:
        return {name: value for name, value in self.present(request, saved).items() if name not in self.unlisted}

    def listed(self) -> QuerySet[Any]:
        return self.model._default_manager.filter(deleted=False)

    def wait(self, id: str, seconds: float) -> None:
        """An upload is whole by the time that it has an id."""

    def find_shown(self, id: str) -> Upload:
        """For what maps draw of an upload, which stays after its deletion for the work that uses it."""
        upload = self.model._default_manager.filter(pk=id if is_id(id) else "").first()
        if upload is None or (upload.deleted and not Use.objects.filter(upload=upload).exists()):
            raise Http404
        return upload
