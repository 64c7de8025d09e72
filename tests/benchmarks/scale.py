"""The pages of a working day, at 10,000 and at 100,000 instruments, each with an order, a run and a certificate."""

import datetime
import random
import time

from tests.benchmarks.scratch import on_both_databases, scratch_laboratory

SIZES = (10_000, 100_000)
ROUNDS = 5
KINDS = ("Multimeter", "Caliper", "Balança", "Pressure gauge", "Termômetro", "Weight", "Torque wrench")


def grow(lab, start, stop):
    """A customer has 50 instruments. Of the items, 2 % are ready, and 1 % each are in a draft or submitted."""
    from labcal.accounts.models import Customer
    from labcal.audit.models import StoredFile
    from labcal.certificates.models import Certificate
    from labcal.instruments.models import Instrument
    from labcal.runs.models import Item, Run, StandardUsed, WorkOrder
    from labcal.traceability.models import Calibration

    def insert(model, fields):
        return model.objects.bulk_create([model(**fields(n)) for n in range(stop - start)], batch_size=2000)

    chance, today, against = random.Random(start), datetime.date.today(), lab.calibrator.calibrations.get()
    owners = Customer.objects.bulk_create(Customer(name=f"Indústria {n:05}") for n in range(start // 50, stop // 50))
    days = [today - datetime.timedelta(chance.randrange(700)) for _ in range(start, stop)]
    states = [{0: "draft", 1: "submitted"}.get(n % 100, "approved") for n in range(stop - start)]
    stages = [("in-work", "in-work", "ready", "ready", "delivered")[min(n % 100, 4)] for n in range(stop - start)]
    instruments = insert(
        Instrument,
        lambda n: {
            "code": f"{chance.choice('ABCDEFGH')}-{start + n:06}" if n % 1000 else f"TAG-{start + n:06}",
            "description": chance.choice(KINDS),
            "serial": f"SN{chance.randrange(10**9):09}",
            "owner": owners[n % len(owners)],
            "due_on": days[n] + datetime.timedelta(365),
        },
    )
    orders = insert(WorkOrder, lambda n: {"customer": instruments[n].owner, "received_on": days[n], "stage": stages[n]})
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
            **{"year": 2000, "sequence": start + n, "number": f"C-{start + n:06}", "issued_on": days[n]},
        },
    )


def pages(lab, run):
    from labcal.accounts.models import Customer
    from labcal.certificates.models import Certificate

    staff = lab.client(lab.technician)
    customer = lab.client(lab.person("customer", customer=Customer.objects.get(name="Indústria 00007")))
    addresses = [
        *("/", "/instruments/", "/instruments/?sort=-serial&page=10", "/instruments/?sort=due"),
        *("/instruments/?due=30&sort=due", "/instruments/?due=30", "/instruments/?status=retired"),
        *("/instruments/?q=tag-002", "/instruments/?q=balanca", "/instruments/?owner=industria 00007"),
        *("/standards/", "/customers/", "/orders/", "/orders/?stage=ready", "/orders/?customer=industria 00007"),
        *("/runs/", "/runs/?state=submitted", "/runs/?sort=date", "/runs/?q=tag-002"),
        *("/certificates/", "/certificates/?sort=number", "/certificates/?q=c-0001"),
        *("/certificates/?customer=industria 00007", "/search/?q=c", "/search/?q=industria", "/search/?q=tag-002000"),
        f"/search/?q={Certificate.objects.get(number='C-000500').public_url}",
        *(run.get_absolute_url(), "/orders/new/", "/instruments/?q=002000&anywhere=on"),
    ]
    return {
        **{each if "/c/" not in each else "/search/?q=(a label)": (staff, each) for each in addresses},
        **{f"{each} (a customer)": (customer, each) for each in ("/portal/", "/certificates/", "/search/?q=c")},
    }


def timed(client, address):
    """This process's CPU time and its waits for the database, which other work on the machine disturbs the least."""
    from django.db import connection

    waits, times = [], []

    def watch(execute, *query):
        wall, cpu = time.perf_counter(), time.process_time()
        result = execute(*query)
        waited = time.perf_counter() - wall - (time.process_time() - cpu)
        waits.append(waited if connection.vendor == "postgresql" else 0)
        return result

    with connection.execute_wrapper(watch):
        for _ in range(ROUNDS):
            waits.clear()
            start = time.process_time()
            assert client.get(address, SERVER_NAME="localhost").status_code in (200, 302), address
            times.append(time.process_time() - start + sum(waits))
    return min(times) * 1000, len(waits)


def measure(**variables):
    with scratch_laboratory(**variables) as lab:
        from django.db import connection

        run, figures, visits = lab.submitted(), [], None
        for start, stop in zip((0, *SIZES), SIZES, strict=False):
            grow(lab, start, stop)
            # PostgreSQL gathers statistics by itself in time. SQLite never does, so it gets none here.
            if connection.vendor == "postgresql":
                connection.cursor().execute("VACUUM ANALYZE")
            visits = visits or pages(lab, run)
            figures.append({name: timed(*visit) for name, visit in visits.items()})
        print(f"{connection.vendor:<44}{SIZES[0]:>9}{SIZES[1]:>9}  ratio  queries")
        for name in visits:
            (small, few), (large, many) = (each[name] for each in figures)
            print(f"{name:<44}{small:6.0f} ms{large:6.0f} ms{large / small:7.1f}  {few}, {many}", flush=True)


if __name__ == "__main__":
    on_both_databases(measure)
