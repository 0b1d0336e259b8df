"""What is stored. docs/architecture.md explains how the tables work together."""

import secrets
from typing import Any, ClassVar, TypeVar

from django.conf import settings
from django.db import models
from django.utils import timezone

from errormaps.encoding import QuickEncoder

NAME_LENGTH = 200
OUTLINE = "outline"  # a kind of upload, and the field of a request that names one


def new_id() -> str:
    """128 random bits: a link is all that a reader needs."""
    return secrets.token_hex(16)


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (Status.QUEUED, Status.RUNNING)


class Saved(models.Model):
    """Something with a link and an owner: an account, or a browser, and whoever holds its edit token."""

    PAGE: ClassVar[str]  # the first part of its page's path

    id = models.CharField(primary_key=True, max_length=32, default=new_id, editable=False)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    created = models.DateTimeField(default=timezone.now, db_index=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    user_id: int | None
    browser_hash = models.CharField(max_length=64, blank=True, db_index=True)
    edit_token_hash = models.CharField(max_length=64, blank=True)
    # The job that made it. It then has no owner of its own, and goes when that job does.
    parent = models.ForeignKey("Job", models.PROTECT, null=True, blank=True, related_name="%(class)s_children")
    parent_id: str | None

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name or self.id

    def get_absolute_url(self) -> str:
        return f"/{self.PAGE}/{self.id}/"


class Job(Saved):
    """Work for the workers. Each kind is a proxy of this one table."""

    KIND: ClassVar[str]

    kind = models.CharField(max_length=20)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.FloatField(default=0)
    failure = models.JSONField(null=True, blank=True)  # an untranslated message: {template, params}
    engine_version = models.CharField(max_length=40)
    started = models.DateTimeField(null=True, blank=True)
    ended = models.DateTimeField(null=True, blank=True)
    # Gone from its own routes, but kept for the comparisons that use it.
    deleted = models.BooleanField(default=False)

    caller = models.CharField(max_length=80, blank=True)  # for the cap on queued work; emptied when the job ends
    tile_count = models.PositiveIntegerField(default=1)
    tiles_done = models.PositiveIntegerField(default=0)

    # Last, because SQLite must step over large values to reach the columns behind them.
    result = models.JSONField(null=True, blank=True)
    request = models.JSONField(encoder=QuickEncoder)

    class Meta:
        indexes = [
            models.Index(fields=["status"], name="job_status"),
            models.Index(fields=["caller"], name="job_caller"),
        ]

    def save(self, *args: Any, **kwargs: Any) -> None:
        """A new job takes hold of the uploads that it names, so save it inside a transaction."""
        adding = self._state.adding
        super().save(*args, **kwargs)
        if adding:
            fields = self.request["body"].get("settings", {}) if "body" in self.request else self.request
            for id in filter(None, map(fields.get, [OUTLINE, *(model.KIND for model in UPLOADS)])):
                # The lock holds off a deletion until this use is there for it to see.
                Use.objects.create(job_id=self.id, upload=Upload.objects.select_for_update().only("pk").get(pk=id))


KindT = TypeVar("KindT", bound="Job | Upload")


class KindManager(models.Manager[KindT]):
    def get_queryset(self) -> models.QuerySet[KindT]:
        return super().get_queryset().filter(kind__in=[self.model.KIND, f"long_{self.model.KIND}"])


class Evaluation(Job):
    KIND = "evaluation"
    PAGE = "e"

    objects: ClassVar[KindManager["Evaluation"]] = KindManager()

    class Meta:
        proxy = True


class Study(Job):
    KIND = "study"
    PAGE = "s"

    objects: ClassVar[KindManager["Study"]] = KindManager()

    class Meta:
        proxy = True
        verbose_name_plural = "studies"


class Recording(Job):
    KIND = "recording"
    PAGE = "r"

    objects: ClassVar[KindManager["Recording"]] = KindManager()

    class Meta:
        proxy = True


class Tile(models.Model):
    """A part of a job that is still to do. It is deleted by the transaction that stores its outcome."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="tiles")
    job_id: str
    first_cell = models.BigIntegerField(default=0)
    cell_count = models.BigIntegerField(default=0)
    # The tile that ends its job: the only one of a small job, or the one that sums up after all the others.
    closing = models.BooleanField(default=False)
    attempts = models.PositiveIntegerField(default=0)
    queue = models.CharField(max_length=40, default="")
    share = models.CharField(max_length=80, blank=True)  # see `errormaps.jobs.sending`
    sent = models.DateTimeField(null=True, blank=True)  # to Celery
    claim = models.CharField(max_length=36, blank=True, db_index=True)  # the id of the task that runs it
    heard = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [models.Index(fields=["queue", "share", "sent"], name="tile_share")]

    def __str__(self) -> str:
        return f"tile {self.pk} of {self.job_id}"

    @property
    def cells(self) -> range:
        return range(self.first_cell, self.first_cell + self.cell_count)


class Block(models.Model):
    """All layers of a run of consecutive cells, in the format of `errormaps.store.rasters`."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="blocks", db_index=False)
    job_id: str
    first_cell = models.BigIntegerField()
    cell_count = models.PositiveIntegerField()
    format = models.PositiveSmallIntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "first_cell"], name="one_block_a_cell")]

    def __str__(self) -> str:
        return f"cells from {self.first_cell} of {self.job_id}"


class Comparison(Saved):
    PAGE = "c"

    members: "models.Manager[Member]"


class Member(models.Model):
    """An evaluation's place in a comparison."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="members")
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="memberships")
    position = models.PositiveSmallIntegerField()

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"{self.evaluation} in {self.comparison}"


class Upload(Saved):
    """What was read from a large file, for requests to name by its id. Each kind is a proxy of this one table."""

    KIND: ClassVar[str]  # also the field of a request that names one

    kind = models.CharField(max_length=20)
    # Not on its own routes: deleted but still in use, or not yet wholly written.
    deleted = models.BooleanField(default=False)
    stored_bytes = models.BigIntegerField(default=0)
    arrays = models.JSONField()  # {name: {dtype, shape}}, of the arrays in its chunks
    summary = models.JSONField()

    def get_absolute_url(self) -> str:
        return f"/api/v1/{self.kind}s/{self.id}/"


class StoredTerrain(Upload):
    KIND = "terrain"

    objects: ClassVar[KindManager["StoredTerrain"]] = KindManager()

    class Meta:
        proxy = True
        verbose_name = "terrain"


class StoredCatalogue(Upload):
    KIND = "catalogue"

    objects: ClassVar[KindManager["StoredCatalogue"]] = KindManager()

    class Meta:
        proxy = True
        verbose_name = "catalogue"


UPLOADS: tuple[type[Upload], ...] = (StoredTerrain, StoredCatalogue)


class Chunk(models.Model):
    """A run of values from one of an upload's arrays, in the format of `errormaps.store.chunks`."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="chunks", db_index=False)
    upload_id: str
    array = models.CharField(max_length=40)
    first_value = models.BigIntegerField()
    format = models.PositiveSmallIntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["upload", "array", "first_value"], name="one_chunk_a_value")]

    def __str__(self) -> str:
        return f"{self.array} from {self.first_value} of {self.upload_id}"


class Use(models.Model):
    """A job's hold on an upload, which stays for as long as the job does."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="uses")
    job_id: str
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="uses")
    upload_id: str

    def __str__(self) -> str:
        return f"{self.upload_id} in {self.job_id}"


class Project(Saved):
    """A workspace's plans, and the ids of their results."""

    PAGE = "p"

    revision = models.PositiveIntegerField(default=1)
    modified = models.DateTimeField(default=timezone.now)
    # JSON. PostgreSQL's own type would reorder the keys, and the browser knows a plan's result by a digest of them.
    contents = models.TextField()


class ProjectItem(models.Model):
    """A job, comparison or upload that a project names, and that stays for as long as the project does."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="items")
    saved_id = models.CharField(max_length=32, db_index=True)

    def __str__(self) -> str:
        return f"{self.saved_id} in {self.project}"


# The tables of the work that a project can name.
PROJECT_ITEMS: tuple[type[Saved], ...] = (Comparison, Job, Upload)


class CachedFile(models.Model):
    """A download or drawing that was slow to make. Any may be deleted at any time."""

    key = models.CharField(primary_key=True, max_length=32)
    job = models.ForeignKey(Job, models.CASCADE, related_name="cached_files")
    created = models.DateTimeField(default=timezone.now)
    size = models.BigIntegerField()
    stored_bytes = models.BigIntegerField()
    part_count = models.PositiveIntegerField()

    def __str__(self) -> str:
        return self.key


class CachedPart(models.Model):
    file = models.ForeignKey(CachedFile, models.CASCADE, related_name="parts", db_index=False)
    position = models.PositiveIntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["file", "position"], name="one_part_a_position")]

    def __str__(self) -> str:
        return f"part {self.position} of {self.file}"


class WorkerHeartbeat(models.Model):
    name = models.CharField(primary_key=True, max_length=300)
    heard = models.DateTimeField()
    slots = models.JSONField(default=dict)  # {queue: how many of its tasks the worker runs at once}

    def __str__(self) -> str:
        return self.name


class ApiToken(models.Model):
    hash = models.CharField(primary_key=True, max_length=64, editable=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"API token of {self.user}"
