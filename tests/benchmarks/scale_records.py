"""The invented records among which `scale` asks for its pages."""

import datetime
import random

KINDS = ("Multimeter", "Caliper", "Balança", "Pressure gauge", "Termômetro", "Weight", "Torque wrench")


def fill(lab, size):
    """Two years of work, oldest first. Of the items, 2 % are ready, and 1 % each are in a draft or submitted.

    A customer has 50 instruments in a row. The oldest twentieth belong to those named Oficina. The next fifth all
    belong to Refinaria. Codes, serial numbers, references and certificate numbers end in /X1 for the oldest tenth, and
    in /X2 for the rest of the older half.
    """
    from labcal.accounts.models import Customer
    from labcal.audit.models import StoredFile
    from labcal.certificates.models import Certificate
    from labcal.instruments.models import Instrument
    from labcal.runs.models import Item, Run, StandardUsed, WorkOrder
    from labcal.traceability.models import Calibration

    def insert(model, fields):
        return model.objects.bulk_create([model(**fields(n)) for n in range(size)], batch_size=2000)

    chance, today, against = random.Random(0), datetime.date.today(), lab.calibrator.calibrations.get()
    owners = [Customer(name=f"Oficina {n:05}") for n in range(size // 1000)]
    owners += [Customer(name="Refinaria")] * (size // 250)
    owners += [Customer(name=f"Indústria {n:05}") for n in range(size // 50 - len(owners))]
    Customer.objects.bulk_create({each.name: each for each in owners}.values())
    days = [today - datetime.timedelta(700 * (size - n) // size) for n in range(size)]
    states = [{0: "draft", 1: "submitted"}.get(n % 100, "approved") for n in range(size)]
    stages = [("in-work", "in-work", "ready", "ready", "delivered")[min(n % 100, 4)] for n in range(size)]
    ages = ["/X1" if n < size // 10 else "/X2" if n < size // 2 else "" for n in range(size)]
    instruments = insert(
        Instrument,
        lambda n: {
            "code": f"{chance.choice('ABCDEFGH')}-{n:06}{ages[n]}" if n % 1000 else f"TAG-{n:06}",
            "description": chance.choice(KINDS),
            "serial": f"SN{chance.randrange(10**9):09}{ages[n]}",
            "owner": owners[n // 50],
            "due_on": days[n] + datetime.timedelta(365),
        },
    )
    orders = insert(
        WorkOrder,
        lambda n: {
            **{"customer": owners[n // 50], "received_on": days[n], "stage": stages[n]},
            "reference": f"PO-{n:06}{ages[n]}",
        },
    )
    items = insert(Item, lambda n: {"order": orders[n], "instrument": instruments[n], "stage": stages[n]})
    work = {"revision": lab.voltmeter_procedure, "technician": lab.technician}
    runs = insert(
        Run,
        lambda n: {"item": items[n], "instrument": instruments[n], "state": states[n], "performed_on": days[n], **work},
    )
    insert(StandardUsed, lambda n: {"run": runs[n], "instrument": lab.calibrator, "calibration": against})
    records = insert(Calibration, lambda n: {"instrument": instruments[n], "external": False, "date": days[n]})
    files = insert(StoredFile, lambda n: {"name": "certificate.pdf", "content": b""})
    insert(
        Certificate,
        lambda n: {
            **{"run": runs[n], "calibration": records[n], "file": files[n], "authorised_by": lab.signatory},
            **{"year": 2000, "sequence": n, "number": f"C-{n:06}{ages[n]}", "issued_on": days[n]},
        },
    )


def multimeter_run(lab):
    """By the library's procedure, with three ranges in each of its three functions. It waits for approval."""
    from labcal.procedures.library import library
    from labcal.runs.services import setup, workflow

    calibrator, rows, ranges = lab.standard("CAL-2", lookup="interpolate", ranges=()), [], []
    for function, unit, is_bipolar in (
        ("DC voltage", "V", True),
        ("DC current", "mA", True),
        ("Resistance", "Ω", False),
    ):
        rows += [(end, end, "0.0001", {"function": function, "unit": unit}) for end in ("-400", "400")]
        for upper, resolution in (("4", "0.001"), ("40", "0.01"), ("400", "0.1")):
            span = {"lower": f"-{upper}" if is_bipolar else "0", "upper": upper, "unit": unit}
            ranges.append({**span, "function": function, "resolution": resolution, "specification": "0.1 % + 2 digits"})
    lab.calibrate(calibrator, rows)
    run = lab.start(lab.instrument(ranges), lab.procedure(library()["multimeter"].definition))
    setup.describe_run(run, {"temperature": "23", "humidity": "50"}, by=lab.technician)
    setup.choose_standards(run, {"calibrator": calibrator}, by=lab.technician)
    points, names = run.load_points(), [function.indication for function in run.revision.definition.functions]
    lab.enter(
        run,
        {
            name: [f"{each.nominal} " * 5 if each.function.indication == name else "" for each in points]
            for name in names
        },
    )
    lab.evaluate(run)
    workflow.submit_run(run, by=lab.technician)
    return run
