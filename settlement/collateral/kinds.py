from sap.documents.kinds import KINDS
from settlement.payments.kinds import letter_kind

KINDS.add(letter_kind("demand", "Demand under a guarantee", "DEM"))
KINDS.add(letter_kind("withdrawal", "Withdrawal of cash", "WDR"))
