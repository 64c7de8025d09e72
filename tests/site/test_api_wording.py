"""What is wrong with a request is told in labcal's own words, which have translations."""

import pytest

from tests.site.tokens import Caller

RUN = {"instrument_id": 1, "revision_id": 1}
DEFINITION = {"title": "T", "method": ""}


def procedure(**definition):
    return {"code": "P", "definition": DEFINITION | definition}


def test_each_kind_of_fault_has_its_sentence(lab):
    technician = Caller(lab.technician)
    for route, body, sentence in [
        ("runs", RUN | {"instrument_id": "1"}, "Send a whole number, without quotes."),
        ("runs", RUN | {"instrument_id": 0}, "Send 1 or more."),
        ("runs", RUN | {"interval_months": 241}, "Send 240 or less."),
        ("runs", RUN | {"condition": 1}, "Send text, in quotes."),
        ("runs", RUN | {"received_on": "2026-02-30"}, "The calendar has no such date."),
        ("runs", RUN | {"received_on": "30/01/2026"}, "Send the date as YYYY-MM-DD, in a year from 1900 to 2999."),
        ("runs/1/points", {"nominal": "1", "function_index": 20}, "Send less than 20."),
        ("runs/1/readings", {"readings": []}, "This must not be empty."),
        ("runs/1/readings", {"readings": {}}, "Send a list, in square brackets."),
        ("runs/1/readings", {"readings": [1]}, "Send an object, in curly brackets."),
        ("runs/1/cancel", {"reason": " "}, "This must not be empty."),
        ("customers", {"name": "A", "language": "de"}, 'Send one of these: "en", "pt-br".'),
        ("customers", {"name": "A", "address": "x" * 501}, "Send at most 500 characters."),
        ("instruments", {"code": "A", "description": "A", "is_standard": 1}, "Send true or false."),
        ("procedures", procedure(environment={"humidity": {"lower": "1,5"}}), "Send a number with a decimal point."),
    ]:
        assert technician.send("POST", route, body).json()["error"]["message"] == sentence


@pytest.mark.parametrize(
    ("body", "cause"), [(b'{\n"name" 1}', "line 2, column 8"), (b'{"name": "\xe9"}', "encoding"), (b"[]", "an object")]
)
def test_unreadable_body_says_why(lab, body, cause):
    assert cause in Caller(lab.technician).send("POST", "customers", body, "key").json()["error"]["message"]


def test_blank_body_counts_as_none(lab):
    technician, route = Caller(lab.technician), f"procedures/{lab.voltmeter_procedure.procedure_id}/revisions"
    assert technician("POST", route, b" \n", "key") == technician("POST", route, b"{ }", "key")
