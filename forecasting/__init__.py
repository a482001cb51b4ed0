"""Musim: forecasts of monthly and quarterly tourism demand."""
