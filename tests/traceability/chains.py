"""Resistors calibrated by their ratio to a standard, as in JCGM 100 F.1.2.3, and budgets that use two of them."""

from labcal.procedures.definition import Definition

OHMS = {"lower": "1000", "upper": "1000", "unit": "Ω"}

RATIO = """
model = "R = ratio * R_s"
[settings]
k = 2
trials = 20000
[outputs.R]
unit = "Ω"
[inputs.ratio]
readings = [1]
components = [{ name = "Comparison", u = 100e-6 }]
[inputs.R_s]
unit = "Ω"
value = 1
"""

SERIES = """
model = "R = ratio * (R_1 + R_2) / 2"
[settings]
trials = 20000
[outputs.R]
unit = "Ω"
[inputs.ratio]
readings = [1]
[inputs.R_1]
unit = "Ω"
value = 1
[inputs.R_2]
unit = "Ω"
value = 1
"""


def _definition(budget, standards):
    sources = {name: {"from": "standard", "standard": key, "drift": False} for name, key in standards.items()}
    function = {"name": "Resistance", "unit": "Ω", "budget": budget, "output": "R", "states": "value"}
    return Definition.model_validate(
        {
            "title": "Resistor",
            "method": "Measure the ratio.",
            "standards": {key: {"kind": "resistor", "description": key} for key in standards.values()},
            "functions": [function | {"sources": {"ratio": {"from": "readings"}, **sources}}],
        }
    )


class Resistors:
    def __init__(self, lab, **certificate):
        self.lab = lab
        self.by_ratio = lab.procedure(_definition(RATIO, {"R_s": "reference"}))
        self.reference = self.standard("REF")
        lab.calibrate(self.reference, [("1000", "1000", "200 ppm")], unit="Ω", **certificate)

    def standard(self, code):
        return self.lab.standard(code, kind="resistor", ranges=[OHMS])

    def customers(self, specification="1 Ω"):
        return self.lab.instrument([OHMS | {"specification": specification}])

    def job(self, instrument, against, ratio="1", **options):
        """The arguments for any of `Lab`'s runs."""
        decision = "simple" if instrument.owner else "none"
        arguments = {"instrument": instrument, "revision": self.by_ratio, "decision": decision}
        return arguments | {"standards": {"reference": against}, "readings": {"ratio": [ratio]}} | options

    def calibrated(self, code, against, ratio="1", **options):
        standard = self.standard(code)
        self.lab.issued(**self.job(standard, against, ratio, **options))
        return standard

    def against_both(self, first, second):
        revision = self.lab.procedure(_definition(SERIES, {"R_1": "first", "R_2": "second"}))
        standards = {"first": first, "second": second}
        return self.lab.evaluated(self.customers(), revision, standards=standards, readings={"ratio": ["1"]})
