"""The settlement of balancing capacity and the report on its forecasts, as pure functions."""
