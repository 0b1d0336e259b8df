from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from errormaps.store.migrating import prepare_database


class Command(createsuperuser.Command):
    """Django's own, but it may be the first command that a new service ever runs."""

    requires_migrations_checks = False

    def execute(self, *args: Any, **options: Any) -> Any:
        prepare_database()
        return super().execute(*args, **options)
