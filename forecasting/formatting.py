"""Numbers as people read them."""

import math

_SCALES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def decimals_for(size: float) -> int:
    """Enough decimals to show four significant digits, and none from 1,000 up."""
    return max(0, 3 - math.floor(math.log10(abs(size)))) if math.isfinite(size) and size else 0


def number(value: float) -> str:
    """1,234,567 or 12.35; a dash for what is undefined."""
    if not math.isfinite(value):
        return "–"
    if 0 < abs(value) < 1e-9:
        return f"{value:.2e}"
    text = f"{value + 0.0:,.{decimals_for(value)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(value: float) -> str:
    """For a sentence: 1.23 million, 45,678."""
    for size, word in _SCALES:
        if math.isfinite(value) and abs(value) >= size * 0.9995:
            return f"{number(float(f'{value / size:.3g}'))} {word}"
    return number(value)


def roughly(value: float) -> str:
    """For an estimate, to three significant digits: 1.23 million, 45,700."""
    return rounded(float(f"{value:.3g}"))


def span_text(low: float, high: float) -> str:
    """A rough range, short enough for a card: 330–348 million, 0.9–1.2 million."""
    if low < 0:
        return f"{roughly(low)} to {roughly(high)}"
    end = roughly(high)
    size = next((size for size, word in _SCALES if end.endswith(f" {word}")), None)
    return f"{roughly(round(low / size, 2) if size else low)}–{end}"


def percent(value: float, signed: bool = False) -> str:
    """From a percentage, not a share: 6.2%, or with `signed` +6.2%."""
    return f"{value:{'+' if signed else ''},.1f}%" if math.isfinite(value) else "–"
