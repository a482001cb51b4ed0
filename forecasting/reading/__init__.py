"""Read tables as statistics offices publish them: bytes -> grid of cells -> layout -> dataset."""

from forecasting.reading.edits import Correction, Edits, Sum
from forecasting.reading.files.formats import Source
from forecasting.reading.guessing.marks import Mark
from forecasting.reading.joining import Joined, join
from forecasting.reading.options import Question, ReadOptions
from forecasting.reading.reader import Reading, corrected, preview, read
from forecasting.reading.table_layout import Layout

__all__ = [
    "Correction",
    "Edits",
    "Joined",
    "Layout",
    "Mark",
    "Question",
    "ReadOptions",
    "Reading",
    "Source",
    "Sum",
    "corrected",
    "join",
    "preview",
    "read",
]
