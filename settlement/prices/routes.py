from sap.web.hooks import ADMIN_MENU, MenuItem

ADMIN_MENU.add(MenuItem("Day-ahead prices", "admin:prices_price_changelist", "Prices", "show_chart"))
ADMIN_MENU.add(MenuItem("Daily auction prices", "admin:prices_dailyprice_changelist", "Prices", "today"))
ADMIN_MENU.add(MenuItem("Short-term income", "admin:prices_shorttermincome_changelist", "Prices", "savings"))
