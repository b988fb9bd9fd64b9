from clearing.auctions.hooks import RETURNS
from clearing.rights.services.resale import returned_to

RETURNS.add(returned_to)
