"""Twenty users at once on a month of Europe: python -m tests.benchmarks.many_users

Each opens its role's main pages five times with no pause, against `sap serve` on this machine. The baseline is the
same pages opened by one user at a time.
"""

import json
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from statistics import median, quantiles

from tests.benchmarks.europe import UNTIL, invented
from tests.installations import Installation, free_port, listens, wait_until

ROUNDS = 5
SESSIONS = """
import json
from django.test import Client
from django.urls import reverse
from sap.documents.models import Document
from sap.web.logins import create_login

users = []
for n in range(20):
    role = ("finance", "tso", "participant", "participant")[n % 4]
    document = Document.objects.filter(kind="statement" if role == "tso" else "invoice").order_by("-number")[n // 2]
    party = {"tso": {"tso": document.tso_id}, "participant": {"participant": document.participant_id}}.get(role, {})
    client = Client()
    client.force_login(create_login(f"user{n}", role, **party), "django.contrib.auth.backends.ModelBackend")
    if role == "finance":
        names = ("index", "month_end", "invoices", "invoice_lines")
        pages = {f"admin {name}": reverse(f"admin:{name}") for name in names}
    else:
        pages = {
            f"{role} home": reverse("portal:home"),
            f"{role} document": reverse("portal:document", args=[document.number]),
            f"{role} explanation": reverse("portal:explain_amount", args=[document.number, "line-1"]),
            f"{role} API documents": "/api/v1/documents/",
        }
    users.append([client.cookies["sessionid"].value, pages])
print(json.dumps(users))
"""


def browse(port, session, pages, rounds):
    timings = []
    for name, path in list(pages.items()) * rounds:
        connection, started = HTTPConnection("127.0.0.1", port, timeout=120), time.perf_counter()
        connection.request("GET", path, headers={"Cookie": f"sessionid={session}"})
        response = connection.getresponse()
        response.read()
        connection.close()
        timings.append((name, response.status, 1000 * (time.perf_counter() - started)))
    return timings


def main():
    with tempfile.TemporaryDirectory() as folder:
        sap, port = Installation(Path(folder, "home")), free_port()
        sap.sap("load", invented(Path(folder, "input")))
        sap.sap("run", "--until", UNTIL, "--approve", "--no-pdf")
        users = json.loads(sap.sap("shell", "-c", SESSIONS).splitlines()[-1])
        with (
            sap.running("serve", "--port", port, log=Path(folder, "serve.log")),
            ThreadPoolExecutor(len(users)) as pool,
        ):
            wait_until(lambda: listens(port))
            alone = [timing for user in users for timing in browse(port, *user, 1)]
            together = [
                timing for timings in pool.map(lambda user: browse(port, *user, ROUNDS), users) for timing in timings
            ]
    by_page = defaultdict(lambda: ([], []))
    for index, timings in enumerate((alone, together)):
        for name, _, milliseconds in timings:
            by_page[name][index].append(milliseconds)
            by_page["all"][index].append(milliseconds)
    for name, (one, many) in sorted(by_page.items()):
        print(f"{name:<36} alone, median {median(one):5.0f} ms   20 users, p95 {quantiles(many, n=20)[-1]:5.0f} ms")
    failed = [(name, status) for name, status, _ in together if status != 200]
    print(f"{len(together)} requests, {len(failed)} failed")
    assert not failed, set(failed)


if __name__ == "__main__":
    main()
