from django.apps import AppConfig


class BalancingConfig(AppConfig):
    name = "clearing.balancing"
    verbose_name = "Balancing capacity"
