from sap.web.roles import READERS
from tests.routes import Rule

RULES = {"admin:template": Rule(READERS, args=lambda world: ["participants"])}
