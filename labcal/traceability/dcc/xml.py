"""Parsing XML that a stranger wrote: no entities, no DTD, no network."""

import re

from lxml import etree

from labcal.language import message
from labcal.tables.faults import invalid, quote
from labcal.tables.limits import check_size

Element = etree._Element
NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
MOST_TAGS = 500_000

_OPENING = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<[?!A-Za-z]")


def is_xml(content: bytes) -> bool:
    return _OPENING.match(content[:1000].replace(b"\0", b"")) is not None


def parse(content: bytes) -> Element:
    check_size(len(content))
    if content.count(b"<") > MOST_TAGS:
        raise invalid(message("The file has more than %(limit)s XML tags. Paste its table instead.", limit=MOST_TAGS))
    parser = etree.XMLParser(
        resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(content.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as fault:
        cause = message(
            "The XML is damaged at line %(line)s (%(reason)s). Ask the issuer for the file again.",
            line=fault.lineno,
            reason=quote(str(fault.msg)),
        )
        raise invalid(cause) from None
    if root.getroottree().docinfo.internalDTD is not None:
        raise invalid(
            message("The file has a DOCTYPE, which labcal does not read. Ask the issuer for a DCC without one.")
        )
    return root


def tag(element: Element) -> str:
    return etree.QName(element).localname


def find_all(element: Element, path: str) -> list[Element]:
    return element.findall(path, NAMESPACES)


def text_at(element: Element, *paths: str) -> str:
    """The text at the first of these paths that has any, on one line."""
    texts = (" ".join((element.findtext(path, "", NAMESPACES) or "").split()) for path in paths)
    return next(filter(None, texts), "")


def wording(element: Element, path: str, language: str) -> str:
    """A text that the DCC gives in several languages: in this one, else in English, else in its first."""
    contents = find_all(element, f"{path}/dcc:content")
    contents.sort(key=lambda content: (content.get("lang") != language[:2], content.get("lang") != "en"))
    return " ".join((contents[0].text or "").split()) if contents else ""
