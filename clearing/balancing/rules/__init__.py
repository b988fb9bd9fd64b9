"""Cross-zonal capacity for balancing reserves (HCZCAM), as pure functions.

Power is in whole kW, prices in cents per MW and hour, and time in quarter-hours since 1970.
"""
