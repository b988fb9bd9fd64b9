import socket
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import connections
from django.urls import reverse
from gunicorn.app.base import BaseApplication

from sap.commands import SapCommand
from sap.core.errors import Refusal

HOST = "127.0.0.1"


class Server(BaseApplication):
    def __init__(self, options: dict[str, Any]) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Any:
        from sap.wsgi import application

        reverse("start")  # builds the routes once, before the workers are forked
        connections.close_all()
        return application


class Command(SapCommand):
    help = "Serves the admin, the portal, the public pages and the API on 127.0.0.1, with gunicorn."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=min(max(settings.SAP_PROCESSES, 2), 8))

    def handle(self, *_: Any, port: int, workers: int, **__: Any) -> None:
        try:
            socket.create_server((HOST, port)).close()
        except (OSError, OverflowError) as error:
            raise Refusal(f"Port {port} cannot be used: {error}.", "Give another with --port.") from None
        if not User.objects.exists():
            self.stdout.write("There is no login yet. Create one with: sap adduser NAME --role administrator")
        self.stdout.write(f"Serving on http://{HOST}:{port}/ (/admin/, /portal/, /public/, /api/v1/). Ctrl-C stops it.")
        self.stdout.flush()
        options = {
            "bind": f"{HOST}:{port}",
            "workers": max(workers, 1),
            "threads": 4,
            "timeout": 600,
            "graceful_timeout": 5,
            "preload_app": True,
            "loglevel": "warning",
            "control_socket_disable": True,
        }
        Server(options).run()
