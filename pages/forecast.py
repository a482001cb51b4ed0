"""What comes next, and how far can I trust it?"""

from forecasting.charts.forecast import forecast_chart
from parts.compute import forecasted, working
from parts.display import show_chart, show_table
from parts.state import workspace

space = workspace()
with working("Forecasting"):
    forecast = forecasted(space.model, space.series, space.events, space.horizon)
show_chart(forecast_chart(space.series, forecast), "forecast")
show_table(forecast.to_frame())
