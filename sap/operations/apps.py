from typing import Any

from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.module_loading import autodiscover_modules


class OperationsConfig(AppConfig):
    name = "sap.operations"

    def ready(self) -> None:
        from sap.database.guards import install_guards

        ledger = apps.get_app_config("ledger")  # the signals are sent only for apps that have models
        pre_migrate.connect(lift_guards_to_migrate, sender=ledger)
        post_migrate.connect(install_guards, sender=ledger)
        autodiscover_modules("receivers")


def lift_guards_to_migrate(plan: list[Any], **_: Any) -> None:
    from sap.database.guards import drop_guards

    if plan:
        drop_guards()
