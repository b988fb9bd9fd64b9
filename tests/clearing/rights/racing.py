"""Six connections notify a transfer of the same rights at once, and then all confirm the one that was taken."""

import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import django

RACERS = 6


def race(attempt):
    from django.db import connection

    from sap.core.errors import Refusal

    barrier = Barrier(RACERS)

    def run(_):
        barrier.wait()
        try:
            return attempt()
        except Refusal:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(RACERS) as pool:
        return [outcome for outcome in pool.map(run, range(RACERS)) if outcome]


def main():
    django.setup()
    from django.conf import settings

    from clearing.rights.services import transfers
    from sap.operations.schema import ensure_schema
    from tests.holders import at, held, sell_a_year, yearly
    from tests.markets import Market
    from tests.web_fixtures import user_for

    settings.SAP_BACKGROUND_INLINE = True
    ensure_schema()
    sell_a_year(Market())
    terms, periods = {"user": user_for("finance"), "now": at("2025-01-06")}, [(at("2025-01-10"), at("2025-01-11"), 40)]
    notified = race(lambda: transfers.notify_transfer(yearly("P01"), "P03", periods, **terms))
    confirmed = race(lambda: transfers.confirm_transfer(notified[0].pk, "P03", **terms))
    print(json.dumps({"notified": len(notified), "confirmed": len(confirmed), "held": held("2025-01-10")}))


if __name__ == "__main__":
    main()
