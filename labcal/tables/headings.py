"""A column's heading: its name, its unit and its repeat number."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

LONGEST_HEADING = 200

_UNIT_SYMBOL = (
    r"(?:(?:[pnuµμmcdhkMG]?(?:m|g|s|A|K|V|W|N|Pa|Hz|F|H|J|T|S|L|l|Ω|Ω|[oO]hms?|bar|mol|rad|Wh|VA|gf)"
    r"|[°º] ?[CF]?|℃|deg[CF]?|oC|% ?(?:RH|rh|UR|ur)?|pp[mb]|psi|mmHg|inHg|mmH2O|lbf?|in|ft|rpm|min|h|t|Nm"
    r"|dBm?|pH|HR[A-C]|H[BV]|lx|Torr|atm)(?:\^?-?[1-4]|[²³]|⁻¹)?)"
)
_COMMON_UNIT = re.compile(rf"(?:1/)?{_UNIT_SYMBOL}(?:[/·.* ]{_UNIT_SYMBOL})*")
_BRACKETS = str.maketrans("（）［］／", "()[]/")
_BRACKETED = r"(?:\((?P<round>(?:[^()]|\([^()]*\))*)\)|\[(?P<square>[^\[\]]*)\])"
_IN_BRACKETS = re.compile(_BRACKETED)
_UNIT_IN_BRACKETS = re.compile(rf"(?P<name>.+?) ?(?:/ ?)?{_BRACKETED}(?P<rest> ?[#._]?\d+)?")
_UNIT_IN_WORDS = re.compile(r"(?P<name>.+?)(?:, ?| (?i:in|em) )(?P<unit>\S+)")
_REPEAT_AFTER = re.compile(
    r"(?P<name>.+?)(?:[ _.#-]+(?:n[º°o]\.? ?)?| ?[(\[]|(?<!\d))(?P<repeat>\d{1,5})[ºª°)\]]?", re.IGNORECASE
)
_REPEAT_BEFORE = re.compile(r"(?P<repeat>\d{1,5})\.?(?:[ºª°ao]|st|nd|rd|th) (?P<name>.+)", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    name: str
    unit: str | None = None
    repeat: int | None = None


@lru_cache(maxsize=4096)
def normalise(heading: str) -> str:
    """The form in which headings are compared: without case, accents, underscores or spare spaces."""
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", heading) if not unicodedata.combining(letter))
    return " ".join(letters.casefold().replace("_", " ").split())


def split_heading(heading: str) -> Heading:
    """`Leitura 2 (mV)` is the second repeat of Leitura, in mV."""
    return interpretations(heading)[-1]


def interpretations(heading: str) -> list[Heading]:
    """From the whole text to the barest name, because `x2` may be a name as well as a repeat of `x`."""
    text = " ".join(unicodedata.normalize("NFC", heading).translate(_BRACKETS).split()).lstrip("# ").rstrip(": ")
    found = [Heading(text)]
    if len(text) > LONGEST_HEADING:
        return found
    name, unit = _split_unit(text)
    if name != text:
        found.append(Heading(name, unit))
    if repeat := _REPEAT_BEFORE.fullmatch(name) or _REPEAT_AFTER.fullmatch(name):
        found.append(Heading(repeat["name"], unit, int(repeat["repeat"])))
    return found


def is_common_unit(text: str) -> bool:
    """Whether the text is surely a unit. Any word may be one, so the opposite does not follow."""
    return len(text) <= LONGEST_HEADING and _COMMON_UNIT.fullmatch(text) is not None


def unbracket(text: str) -> str:
    found = _IN_BRACKETS.fullmatch(text.translate(_BRACKETS))
    return (found["round"] or found["square"] or "").strip() if found else text


def stated_unit(text: str) -> str | None:
    """The unit in a cell that should hold one; a dash says that there is none."""
    unit = unbracket(text.strip())
    return unit if unit.strip("-–—") else None


def _split_unit(text: str) -> tuple[str, str | None]:
    found = _UNIT_IN_BRACKETS.fullmatch(text)
    if found and "/" not in found["name"]:
        inside = found["round"] or found["square"] or ""
        if not inside.strip().isdigit():
            return found["name"] + (found["rest"] or ""), stated_unit(inside)
    name, _, unit = text.partition("/")
    if name.strip() and unit.strip():
        return name.strip(), stated_unit(unit)
    found = _UNIT_IN_WORDS.fullmatch(text)
    if found and is_common_unit(found["unit"]):
        return found["name"], found["unit"]
    return text, None
