"""The rules of PDF/A-3b (ISO 19005-3) that a certificate could break and that can be read from its objects."""

import io

from fontTools.ttLib import TTFont
from lxml import etree
from pypdf import PdfReader

FORBIDDEN_KEYS = {"/AA", "/JS", "/JavaScript", "/XFA", "/Alternates", "/OPI", "/TR", "/FFilter", "/NeedsRendering"}
PRINTED, HIDDEN = 4, 1 | 2 | 32 | 256


def assert_archival(pdf):
    reader = PdfReader(io.BytesIO(pdf))
    catalogue = reader.root_object
    assert pdf.startswith(b"%PDF-1.7\n%") and min(pdf[10:14]) > 127 and pdf.endswith(b"%%EOF\n")
    assert "/ID" in reader.trailer and "/Encrypt" not in reader.trailer
    metadata = etree.fromstring(catalogue["/Metadata"].get_data())
    stated = "string(//@*[local-name()='{0}'] | //*[local-name()='{0}'])"
    assert [metadata.xpath(stated.format(name)) for name in ("part", "conformance")] == ["3", "B"]
    [intent] = catalogue["/OutputIntents"]
    profile = intent["/DestOutputProfile"].get_data()
    assert (intent["/S"], profile[12:20], profile[8] < 5) == ("/GTS_PDFA1", b"mntrRGB ", True)
    assert "/NeedAppearances" not in catalogue["/AcroForm"]
    for number in {*reader.xref[0], *reader.xref_objStm}:
        if isinstance(found := reader.get_object(number), dict):
            _assert_object(found)


def _assert_object(found):
    assert not FORBIDDEN_KEYS & found.keys()
    kind = found.get("/Subtype")
    if kind == "/Image":
        assert not getattr(found.get("/Interpolate"), "value", False)
        assert found["/ColorSpace"] in ("/DeviceRGB", "/DeviceGray")
    elif found.get("/Type") == "/Annot":
        assert found["/F"] & (PRINTED | HIDDEN) == PRINTED
        assert kind == "/Link" or found["/Rect"] == [0, 0, 0, 0]
    elif found.get("/Type") == "/Filespec":
        assert found["/F"] == found["/UF"] and found["/AFRelationship"] and found["/EF"]["/F"]["/Params"]["/ModDate"]
    elif kind == "/Type0":
        # WeasyPrint writes another encoding only to point at the .notdef glyph.
        assert found["/Encoding"] == "/Identity-H"
    elif kind == "/CIDFontType2":
        _assert_embedded_with_its_widths(found)


def _assert_embedded_with_its_widths(font):
    program = TTFont(io.BytesIO(font["/FontDescriptor"]["/FontFile2"].get_data()))
    assert font["/CIDToGIDMap"] == "/Identity"
    for first, widths in zip(font["/W"][::2], font["/W"][1::2], strict=True):
        for glyph, width in enumerate(widths, first):
            advance = program["hmtx"][program.getGlyphName(glyph)][0]
            assert glyph and abs(advance * 1000 / program["head"].unitsPerEm - width) <= 1
