"""Remuneration, curtailment compensation and its cap."""
