from sap.documents.kinds import KINDS
from settlement.payments.kinds import letter_kind

KINDS.add(letter_kind("dispute_note", "Settlement of a dispute", "DSP"))
