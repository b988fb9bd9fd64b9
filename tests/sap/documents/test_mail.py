from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.db import transaction
from django.utils import timezone

from sap.core.working_days import WorkingDays
from sap.days import MarketDay
from sap.documents.issuing import issue
from sap.documents.mail import services
from sap.documents.mail.models import Mail
from sap.documents.mail.sending import send_queued
from sap.documents.mail.services import notify_party, retry
from sap.documents.mail.steps import retry_unsent_mail
from sap.documents.storage import file_of


@pytest.fixture
def committed(django_capture_on_commit_callbacks):
    def run(function, *arguments, **options):
        with django_capture_on_commit_callbacks(execute=True):
            return function(*arguments, **options)

    return run


def day(approve=False):
    now = timezone.now()
    return MarketDay(now.date(), now, WorkingDays(frozenset()), approve, is_last=True)


def refuse(*_):
    raise ConnectionRefusedError("down")


def test_an_issued_document_is_mailed_with_its_parts_attached(letter, committed, mailoutbox):
    drafts = [letter(name="A & <B>"), replace(letter("second"), part_of="first")]
    whole, part = committed(issue, drafts, notify=True)
    [mail] = mailoutbox
    assert mail.to == ["p01@example.org"]
    assert whole.number in mail.subject
    assert "A & <B>" in mail.body
    assert [attachment.content for attachment in mail.attachments] == [file_of(whole, "pdf"), file_of(part, "pdf")]


def test_a_replay_of_history_sends_nothing(letter, committed, mailoutbox):
    committed(issue, [letter()], notify=False)
    assert not mailoutbox
    assert not Mail.objects.exists()


def test_a_notice_goes_once_though_it_is_posted_and_its_task_delivered_twice(
    letter, committed, mailoutbox, monkeypatch
):
    send = EmailBackend.send_messages

    def with_a_second_delivery_meanwhile(backend, messages):
        assert send_queued() == 0
        return send(backend, messages)

    monkeypatch.setattr(EmailBackend, "send_messages", with_a_second_delivery_meanwhile)
    for _ in range(2):
        committed(notify_party, letter().party, "Late\nBcc: x@example.org", "Please pay.", key="late 1")
    assert send_queued() == 0
    assert [mail.subject for mail in mailoutbox] == ["Late Bcc: x@example.org"]


@pytest.mark.parametrize("failing", ["open", "send_messages"])
def test_failed_mail_is_retried_by_the_next_day_but_not_by_a_replay(
    letter, committed, mailoutbox, monkeypatch, failing
):
    with monkeypatch.context() as outage:
        outage.setattr(EmailBackend, failing, refuse)
        committed(notify_party, letter().party, "Late", "Please pay.", key="late 1")
    assert "down" in Mail.objects.get(status="failed").error
    committed(retry_unsent_mail, day(approve=True))
    assert not mailoutbox
    for _ in range(2):
        committed(retry_unsent_mail, day())
    assert len(mailoutbox) == 1
    assert Mail.objects.get(status="sent").attempts == 2


def test_mail_waits_for_an_address(letter, committed, mailoutbox):
    committed(notify_party, letter(email="").party, "Late", "Please pay.", key="late 1")
    assert "no e-mail address" in Mail.objects.get().error
    letter(email="new@example.org")
    committed(retry, Mail.objects.all(), timezone.now())
    assert mailoutbox[0].to == ["new@example.org"]


def test_mail_is_taken_from_a_sender_only_when_that_is_long_dead(letter, committed, mailoutbox):
    now = timezone.now()
    Mail.objects.create(key="a", participant=letter().party, subject="Late", status="sending", last_attempt=now)
    assert committed(retry, Mail.objects.all(), now + timedelta(minutes=5)) == 0
    assert committed(retry, Mail.objects.all(), now + timedelta(hours=2)) == 1
    assert len(mailoutbox) == 1


def test_one_sender_starts_for_all_the_mail_of_a_transaction(letter, committed, monkeypatch):
    started = []
    monkeypatch.setattr(services, "in_background", started.append)
    party = letter().party
    committed(transaction.atomic(lambda: [notify_party(party, "Late", "", key=key) for key in "abc"]))
    assert started == [send_queued]
