import re

import pytest

from labcal.instruments.models import Withdrawal
from labcal.instruments.services import set_withdrawal
from labcal.traceability.diagram import lay_out
from labcal.traceability.links import links_of
from labcal.traceability.models import Calibration, Row
from labcal.traceability.services import add_calibration, void_calibration
from tests.laboratory import days_ago
from tests.site.tokens import api_client

pytestmark = pytest.mark.usefixtures("blank_documents")


def chain_in(response):
    return re.search(r'<section class="card" id="chain">.*?</section>', response.text, re.DOTALL)[0]


@pytest.fixture
def diamond(lab):
    """WORK rests on LEFT and RIGHT, and all three on CAL-1, which an outside laboratory calibrated."""

    def inside(code, ago, *parents):
        standard = lab.standard(code)
        made = Calibration(instrument=standard, external=False, issuer="Here", number=f"N-{code}", date=days_ago(ago))
        made.valid_until = days_ago(-100)
        rows = [Row(nominal=x, figure=x, expanded=u, unit="V", k="2") for x, u in (("1", "0.004"), ("10", "3 mV"))]
        add_calibration(made, rows, rests_on=[each.pk for each in parents], by=lab.quality)
        return made

    top = lab.calibrator.calibrations.get()
    return inside("WORK", 10, inside("LEFT", 50, top), inside("RIGHT", 50, top), top)


def test_each_calibration_is_drawn_once_below_all_that_it_rests_on(diamond):
    diagram = lay_out(links_of(diamond))
    boxes = {box.link.calibration.instrument.code: box for box in diagram.boxes}
    assert len(diagram.boxes) == 4
    assert boxes["CAL-1"].y < boxes["LEFT"].y == boxes["RIGHT"].y < boxes["WORK"].y
    assert abs(boxes["LEFT"].x - boxes["RIGHT"].x) > boxes["LEFT"].width
    assert sum("l5 7" in arrow.path for arrow in diagram.arrows) == 5


def test_standard_and_calibration_show_u_at_each_link(lab, diamond):
    for record in (diamond, diamond.instrument):
        chain = chain_in(lab.client(lab.technician).get(record.get_absolute_url()))
        assert chain.count("3 mV … 0.004\u00a0V") == 3 and "0.2 mV … 1.0 mV" in chain
        assert chain.count("Outside laboratory") == 1 and "broken" not in chain


def test_void_broken_and_suspect_links_are_marked(lab, diamond):
    void_calibration(lab.calibrator.calibrations.get(), reason="Mistyped", by=lab.quality)
    Calibration.objects.filter(number="N-LEFT").update(is_suspect=True)
    Calibration.objects.get(number="N-RIGHT").rests_on.clear()
    set_withdrawal(
        Withdrawal(instrument=lab.calibrator, since=days_ago(0), until=None), reason="Dropped", by=lab.quality
    )
    chain = chain_in(lab.client(lab.quality).get(diamond.get_absolute_url()))
    assert [chain.count(f">{word}<") for word in ("Void", "Suspect", "Broken", "Withdrawn")] == [1, 1, 1, 1]
    assert "broken at certificate N-RIGHT of RIGHT: it rests on no standard" in chain


def test_certificate_has_its_chain_in_the_page_and_the_api(lab, diamond):
    certificate = lab.issued(standards={"source": diamond.instrument})
    customer = lab.person("customer", customer=lab.customer)
    Calibration.objects.filter(number="N-WORK").update(is_suspect=True)
    chain = chain_in(lab.client(customer).get(certificate.get_absolute_url()))
    assert chain.count("<foreignObject") == 5 and "Outside Institute" in chain and "href" not in chain
    assert "suspect" not in chain.lower()

    links, for_staff = (
        api_client(person).get(f"/api/v1/certificates/{certificate.pk}/trace").json()["links"]
        for person in (customer, lab.quality)
    )
    assert (links[1]["suspect"], for_staff[1]["suspect"]) == (None, True)
    assert [(each["instrument"], each["number"]) for each in links[:2]] == [
        (certificate.run.instrument.code, certificate.number),
        ("WORK", "N-WORK"),
    ]
    assert sorted((each["instrument"], each["external"]) for each in links[2:]) == [
        ("CAL-1", True),
        ("LEFT", False),
        ("RIGHT", False),
    ]
    assert set(links[1]["rests_on"]) == {each["id"] for each in links[2:]}
    least = {"expanded": "3 mV", "unit": "V", "k": "2", "nominal": "10", "nominal_unit": "V"}
    assert links[1]["uncertainties"][0]["least"] == least


def test_standard_lists_what_rests_on_it_through_another(lab):
    middle = lab.standard("MID")
    first = lab.issued(middle, ago=5, decision="none")
    second = lab.issued(standards={"source": middle})
    page = lab.client(lab.technician).get(lab.calibrator.get_absolute_url()).text
    resting = page.partition('id="resting"')[2].partition("</section>")[0]
    assert "2 runs used" in resting and first.number in resting and second.number in resting
