"""Which texts are numbers, and their values once the decimal mark is known.

Texts are judged by their shape, in which every digit is a 9: a million numbers have only a few dozen shapes.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from forecasting.reading import limits
from forecasting.reading.files.grid import Integers
from forecasting.reading.options import DecimalMark
from forecasting.series import Flags, Floats

BLANK, NUMBER, MISSING, TEXT = range(4)

_CURRENCY = (
    r"(?:[A-Z]{0,2}[$€£¥₹₩฿₫₱₺₽]|Rp\.?|Rs\.?|RM|kr\.?|zł|Kč|USD|EUR|IDR|GBP|AUD|NZD|CAD|SGD|CHF|JPY|CNY|THB|INR)"
)
_PEOPLE = r"(?i:orang|org|jiwa|pax|visitors?|guests?|people|人次?|名)$"
_SCALES = {"k": 1e3, "K": 1e3, "rb": 1e3, "ribu": 1e3, "thousand": 1e3, "bn": 1e9, "billion": 1e9}
_SCALES |= dict.fromkeys(("M", "mn", "Mio", "jt", "juta", "million"), 1e6)
_SCALES |= {"万": 1e4, "萬": 1e4, "만": 1e4, "亿": 1e8, "億": 1e8}
_FLAG = (
    r"(?:[*†‡#¹²³⁰-⁹ᵃ-ᶻʳ⁽⁾]+|\([^()]{1,14}\)|\[[^\[\]]{1,20}\]"
    r"|[b-fnprsuvz]{1,3}\)?|[@|]?[aA-FPRSU]\)?|(?<= )9\)|prov\.?|est\.?)"
)
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<before>(?:[-−–+]|{_CURRENCY}|%|[*†‡±~≈]|[pre] |(?i:approx|ca|c)[. ]|\([a-z*]\))\s?){{0,3}}"
    r"(?P<digits>[09](?:[09.,'’]|[^\S\r\n]{1,3}(?=999))*(?<!['’])|[.,][09]+)(?P<power>[eE][-+]?[09]{1,3})?"
    rf"(?P<after>\s?(?:%|{_CURRENCY}|{_PEOPLE}|-$|(?P<scale>{'|'.join(_SCALES)})(?:人次?|[元円명])?\b))?"
    rf"(?(open)\))(?P<flags>(?:[\s,]{{0,2}}{_FLAG}){{0,3}})"
)
_MISSING = re.compile(
    r"[-–—−‐_.…:*?/·•#xX×\s]+(?:\s?[a-z]{1,3})?(?<![a-z]{3})|: ?[a-z]{0,4}[@|]?[A-Z]?|[A-Za-z]"
    r"|[\[(][A-Za-z.-]{1,3}[\])]|#[^\W_a-z][^\sa-z]*|(?i:n\.?[/ ]?[adpsc]\.?"
    r"|nan|null|none|nil|missing|not available|no data|tidak ada|t\.?a\.?|k\.?\s?a\.?|s\.?[/ ]?d\.?|<na>|\\n|н/д)"
)
_MONTH_OF_FLAGS = re.compile(r"(?i) (?:ene|fe[bv]|a[bp]r|sep|de[csz])")
"""Months whose letters are all flags too."""
_GROUPED = r"(?:[09]*|9{{1,3}}(?:{0}[09]99)+|9{{1,2}}(?:{0}[09]9)+{0}[09]99)(?:{1}[09]*)?"
_VALID = {
    "point": re.compile(_GROUPED.format(r"(?:[,'’]|\s+)", r"\.")),
    "comma": re.compile(_GROUPED.format(r"(?:[.'’]|\s+)", ",")),
}
_LONGEST_NUMBER, _LONGEST_MISSING_MARK = 60, 16


class Shape(NamedTuple):
    kind: int
    point: bool = False
    """Whether it is a well-formed number if the decimal mark is a point."""
    comma: bool = False
    marked: bool = False
    """Whether it holds a point or a comma."""
    plain: bool = False
    """Whether it holds nothing but a sign, digits and one point."""
    factor: float = 1.0
    percent: bool = False
    flagged: bool = False
    scaled: bool = False
    bracketed: bool = False


def _shape(text: str) -> Shape:
    if not text:
        return Shape(BLANK)
    found = _NUMBER.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    if not found or _MONTH_OF_FLAGS.fullmatch(found["flags"]):
        return Shape(MISSING if len(text) <= _LONGEST_MISSING_MARK and _MISSING.fullmatch(text) else TEXT)
    point, comma = (bool(pattern.fullmatch(found["digits"])) for pattern in _VALID.values())
    if not point and not comma:
        return Shape(TEXT)
    # A minus may follow its number, but 6.066,- is a whole one.
    trailing = found["after"] == "-" and found["digits"][-1] not in ".,"
    negative = found["open"] or re.search("[-−–]", text[: found.start("digits")]) or trailing
    factor = _SCALES.get(found["scale"], 1.0) * (-1 if negative else 1)
    marked, plain = bool(re.search("[.,]", found["digits"])), bool(re.fullmatch(r"[09]+(\.[09]+)?", text))
    return Shape(
        NUMBER,
        point,
        comma,
        marked,
        plain,
        factor,
        "%" in text[: found.start("flags")],
        bool(found["flags"] or "*" in text),
        bool(found["scale"]),
        bool(found["open"] and not re.search("[-−–]", text)),
    )


def _shapes_of(texts: pa.StringArray) -> pa.DictionaryArray:
    """Digits become 9, but for a 0 that opens a text's number: 0.125 has no thousands in it."""
    _, offsets, data = texts.buffers()
    original = np.frombuffer(data or b"", np.uint8)
    digit = (original >= ord("0")) & (original <= ord("9"))
    bounds = np.frombuffer(offsets, np.int32)[: len(texts) + 1]
    openings = bounds[:-1][np.diff(bounds) > 1]
    openings = openings + ~digit[openings]
    shaped = np.where(digit, np.uint8(ord("9")), original)
    shaped[openings[original[openings] == ord("0")]] = ord("0")
    return pa.StringArray.from_buffers(len(texts), offsets, pa.py_buffer(shaped)).dictionary_encode()


@dataclass(frozen=True, eq=False)
class Numbers:
    """What each of a grid's distinct texts is, as a number."""

    texts: pa.StringArray
    stored: Flags
    shape_codes: Integers
    shapes: tuple[Shape, ...]
    shape_texts: list[str]

    @classmethod
    def of(cls, texts: pa.StringArray, stored: Flags) -> Numbers:
        encoded = _shapes_of(texts)
        limits.check_texts(len(encoded.dictionary))
        written = encoded.dictionary.to_pylist()
        return cls(texts, stored, encoded.indices.to_numpy(), tuple(map(_shape, written)), written)

    def extended(self, codes: Integers) -> Numbers:
        """With a second entry for each of some texts."""
        texts = pa.concat_arrays([self.texts, self.texts.take(codes)])
        shape_codes = np.append(self.shape_codes, self.shape_codes[codes])
        return Numbers(texts, np.append(self.stored, self.stored[codes]), shape_codes, self.shapes, self.shape_texts)

    def trait(self, name: str, codes: Integers | slice = slice(None)) -> np.ndarray:
        """One field of `Shape`, for each of some texts."""
        return self._traits[name][self.shape_codes[codes]]

    @cached_property
    def _traits(self) -> dict[str, np.ndarray]:
        return {name: np.array([getattr(shape, name) for shape in self.shapes]) for name in Shape._fields}

    def values(self, codes: Integers, mark: DecimalMark) -> Floats:
        """NaN for anything that is not a number written with this decimal mark."""
        stored = self.stored[codes]
        valid = self.trait(mark, codes) | (stored & (self.trait("kind", codes) == NUMBER))
        direct = valid & (stored | self.trait("plain", codes) & ((mark == "point") | ~self.trait("marked", codes)))
        values = np.full(codes.shape, np.nan)
        values[direct] = pc.cast(pc.ascii_rtrim(self.texts.take(codes[direct]), "%"), pa.float64()).to_numpy()
        if (dressed := codes[valid & ~direct]).size:
            values[valid & ~direct] = _undressed(self.texts.take(dressed), mark) * self.trait("factor", dressed)
        values[np.isinf(values)] = np.nan
        return values


def _undressed(texts: pa.StringArray, mark: DecimalMark) -> Floats:
    pattern = r"(?P<number>(?:^[.,]|[-+−][.,])?\d(?:[\d.,'’]|[\s\pZ]+\d{3})*(?:[eE][-+]?\d+)?)"
    digits = pc.utf8_ltrim(pc.extract_regex(texts, pattern).field("number"), "-+−")
    digits = pc.replace_substring(digits, "," if mark == "point" else ".", "")
    digits = pc.replace_substring_regex(pc.replace_substring(digits, ",", "."), r"[^\d.eE+-]", "")
    return pc.cast(digits, pa.float64()).to_numpy()
