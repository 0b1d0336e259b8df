from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError

from errormaps.access.owners import digest, new_secret
from errormaps.models import ApiToken
from errormaps.store.migrating import prepare_database


class Command(BaseCommand):
    help = "Print a new API token for a user, to be sent as “Authorization: Bearer TOKEN”. It is shown only once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        choice = parser.add_mutually_exclusive_group()
        choice.add_argument("--create", action="store_true", help="make the user, with no password, if there is none")
        choice.add_argument("--revoke", action="store_true", help="revoke all the user's tokens instead")

    def handle(self, *args: Any, **options: Any) -> None:
        prepare_database()
        name = options["username"]
        user = User.objects.filter(username=name).first()
        if user is None and not options["create"]:
            raise CommandError(f"There is no user {name}. Add --create, or make the account at /admin/.")
        user = user or User.objects.create_user(name)
        if options["revoke"]:
            self.stdout.write(f"Tokens revoked: {ApiToken.objects.filter(user=user).delete()[0]}")
            return
        secret = new_secret()
        ApiToken.objects.create(hash=digest(secret), user=user)
        self.stdout.write(secret)
