from sap.days import STEPS, MarketDay, Stage, Step, standing_days_only
from sap.documents.mail.models import Mail
from sap.documents.mail.services import retry


def retry_unsent_mail(day: MarketDay) -> None:
    if not day.approve:
        retry(Mail.objects.all(), day.now)


# First in the day, so that mail is not held up by a later step that waits for a person.
STEPS.add(Step("Retry unsent mail", Stage.COLLATERAL - 1, retry_unsent_mail, next_day=standing_days_only))
