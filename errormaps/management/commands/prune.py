from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.management import BaseCommand, CommandError, call_command
from django.db.models import Q
from django.utils import timezone

from errormaps.models import (
    UNFINISHED,
    UPLOADS,
    CachedFile,
    Comparison,
    Evaluation,
    Job,
    Project,
    ProjectItem,
    Recording,
    Study,
)
from errormaps.store import chunks, disk
from errormaps.store.database import OUTAGES, writing
from errormaps.store.migrating import prepare_database
from errormaps.work import removal


class Command(BaseCommand):
    help = "Delete old work. Unfinished jobs stay, and so do evaluations, terrains and catalogues that newer work uses."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--days", type=int, required=True, help="delete what was made, or last saved, before that")
        parser.add_argument("--dry-run", action="store_true", help="only count it")

    def handle(self, *args: Any, **options: Any) -> None:
        if not 0 <= options["days"] <= 36_500:
            raise CommandError("--days must be from 0 to 36500.")
        prepare_database()
        try:
            self._prune(options)
        except OUTAGES as error:
            advice = "Free a few megabytes on its disk, then run this again." if disk.is_cause_of(error) else ""
            raise CommandError(f"The database failed: {error}. {advice}") from None

    def _prune(self, options: dict[str, Any]) -> None:
        if not options["dry_run"]:
            chunks.delete_unused(created__lt=timezone.now() - chunks.LONGEST_WRITE)
            disk.release_reserve()
            with writing():
                CachedFile.objects.all().delete()
        cutoff = timezone.now() - timedelta(days=options["days"])
        named = ProjectItem.objects.filter(project__modified__gte=cutoff).values("saved_id")
        old = Q(created__lt=cutoff, parent=None) & ~Q(pk__in=named)
        evaluations = Evaluation.objects.filter(old, deleted=False).exclude(status__in=UNFINISHED)
        doomed: dict[str, Any] = {
            "projects": Project.objects.filter(modified__lt=cutoff),
            "comparisons": Comparison.objects.filter(old),
            "studies": Study.objects.filter(old).exclude(status__in=UNFINISHED),
            "recordings": Recording.objects.filter(old).exclude(status__in=UNFINISHED),
            "evaluations": evaluations.exclude(memberships__comparison__created__gte=cutoff).exclude(
                memberships__comparison__in=named
            ),
        }
        gone = Q(pk__in=doomed["studies"]) | Q(pk__in=doomed["evaluations"]) | Q(parent__in=doomed["studies"])
        for model in UPLOADS:
            doomed[f"{model.KIND}s"] = model._default_manager.filter(old).exclude(
                uses__job__in=Job.objects.exclude(gone)
            )
        for noun, found in doomed.items():
            rows = list(found.only("pk"))
            if not options["dry_run"]:
                # One transaction each, so that a running service is never held up for long.
                for saved in rows:
                    removal.delete(saved)
            self.stdout.write(f"{'Would delete' if options['dry_run'] else 'Deleted'} {noun}: {len(rows)}")
        if not options["dry_run"]:
            call_command("clearsessions")
            disk.allow_shrinking()
            disk.shrink()
