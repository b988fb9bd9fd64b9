from django.apps import AppConfig


class ReservesConfig(AppConfig):
    name = "settlement.reserves"
    verbose_name = "Balancing settlement"
