"""The roles, and the groups of them that rules are written in."""

from django.db import models


class Role(models.TextChoices):
    FINANCE = "finance", "Finance"
    APPROVER = "approver", "Approver"
    AUDITOR = "auditor", "Auditor"
    COUNCIL = "council", "Council member"
    TSO = "tso", "TSO user"
    PARTICIPANT = "participant", "Participant user"
    ADMINISTRATOR = "administrator", "Administrator"


Roles = frozenset[str]

NOBODY: Roles = frozenset()
FINANCE: Roles = frozenset({Role.FINANCE})
APPROVER: Roles = frozenset({Role.APPROVER})
AUDITOR: Roles = frozenset({Role.AUDITOR})
COUNCIL: Roles = frozenset({Role.COUNCIL})
TSO: Roles = frozenset({Role.TSO})
PARTICIPANT: Roles = frozenset({Role.PARTICIPANT})
ADMINISTRATOR: Roles = frozenset({Role.ADMINISTRATOR})
STRANGER: Roles = frozenset({"stranger"})

OFFICE = FINANCE | APPROVER
READERS = OFFICE | AUDITOR  # they see every party's data
STAFF = READERS | COUNCIL | ADMINISTRATOR  # they work in the admin
PARTIES = TSO | PARTICIPANT  # they work in the portal
SIGNED_IN = STAFF | PARTIES
ANYONE = SIGNED_IN | STRANGER
