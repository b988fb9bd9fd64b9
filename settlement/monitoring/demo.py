from datetime import timedelta

from sap.demo.scenes import SCENES, Scene, Stage
from settlement.monitoring.services import publish

HALF_A_YEAR = timedelta(183)


def publish_report(stage: Stage) -> None:
    text = "The companies, bids and grid of this demo are invented."
    stage.say(f"Monitoring report {publish((stage.today - HALF_A_YEAR).year, stage.today, text)}: /public/reports/")


SCENES.add(Scene("a monitoring report", publish_report))
