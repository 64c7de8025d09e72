import math

import pytest

from tests.laboratory import lines_of
from tests.traceability.chains import Resistors

pytestmark = pytest.mark.usefixtures("blank_documents")


def test_two_standards_from_one_reference_match_gum_f123(lab):
    resistors = Resistors(lab)
    first, second = (resistors.calibrated(code, resistors.reference) for code in ("R1", "R2"))
    (line,) = lines_of(resistors.against_both(first, second))

    assert line.evaluation.result["correlations"]["R_1"]["R_2"] == pytest.approx(0.5)
    # Each certificate states U = 0.28 Ω with k = 2, and that is what the next link takes.
    assert line.output["gum"]["u"] == pytest.approx(0.14 * math.sqrt(2 + 2 * 0.5) / 2)
    assert line.output["monte_carlo"]["u"] == pytest.approx(line.output["gum"]["u"], rel=0.03)


def test_correlation_reaches_through_any_number_of_links(lab):
    resistors = Resistors(lab)
    child = resistors.calibrated("R1", resistors.reference)
    (line,) = lines_of(resistors.against_both(resistors.reference, resistors.calibrated("R2", child)))
    assert line.evaluation.result["correlations"]["R_1"]["R_2"] == pytest.approx(1 / math.sqrt(3), abs=0.003)


def test_one_standard_used_twice_is_one_quantity(lab):
    resistors = Resistors(lab, dof="9")
    (line,) = lines_of(resistors.against_both(resistors.reference, resistors.reference))
    assert (line.output["gum"]["u"], line.output["gum"]["dof"]) == pytest.approx((0.1, 9))


def test_standards_of_separate_ancestry_are_independent(lab):
    resistors = Resistors(lab)
    other = resistors.standard("OTHER")
    lab.calibrate(other, [("1000", "1000", "0.2")], unit="Ω")
    (line,) = lines_of(resistors.against_both(resistors.reference, other))
    assert line.output["gum"]["u"] == pytest.approx(0.1 / math.sqrt(2))
