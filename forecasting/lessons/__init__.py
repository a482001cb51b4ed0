"""The computation behind the Learn page. Each lesson runs the same models and backtests as the other pages."""
