from sap.documents.explaining import EXPLAINERS, Explainer
from settlement.explanations.deriving.invoices import invoice_amounts, self_billing_amounts
from settlement.explanations.deriving.statements import statement_amounts
from settlement.income.services.statements import STATEMENT
from settlement.invoicing.services.invoices import CORRECTION, CREDIT_NOTE, INVOICE, SELF_BILLING

for kind in (INVOICE, CORRECTION, CREDIT_NOTE):
    EXPLAINERS.add(Explainer(kind, invoice_amounts))
EXPLAINERS.add(Explainer(SELF_BILLING, self_billing_amounts))
EXPLAINERS.add(Explainer(STATEMENT, statement_amounts))
