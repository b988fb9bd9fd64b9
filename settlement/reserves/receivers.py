from settlement.prices.services import OTHER_INCOME
from settlement.reserves.services.figures import congestion_income

OTHER_INCOME.add(congestion_income)
