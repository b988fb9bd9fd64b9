from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate

from sap.core.zones import KNOWN_ZONES


class RegistryConfig(AppConfig):
    name = "sap.registry"

    def ready(self) -> None:
        post_migrate.connect(add_known_zones, sender=self)


def add_known_zones(**_: Any) -> None:
    from sap.registry.models import Zone

    zones = [Zone(code=z.code, name=z.name, eic=z.eic, aliases=list(z.aliases)) for z in KNOWN_ZONES]
    Zone.objects.bulk_create(zones, ignore_conflicts=True)
