"""The pages of a working day, at 10,000 and at 100,000 instruments, each with an order, a run and a certificate.

Each size has its own process and database. They take turns, so the machine's drift hardly moves their ratio.
"""

import multiprocessing
import os
import time
from contextlib import ExitStack, nullcontext

from tests.benchmarks.scale_records import fill, multimeter_run
from tests.benchmarks.scratch import scratch_laboratory
from tests.services.servers import postgres_server

SIZES = (10_000, 100_000)
ROUNDS = 7
ADDRESSES = (
    *("/", "/instruments/", "/instruments/?sort=-serial&page=10", "/instruments/?sort=due"),
    *("/instruments/?due=30&sort=due", "/instruments/?due=30", "/instruments/?status=retired"),
    *("/standards/", "/customers/", "/orders/", "/orders/?stage=ready", "/orders/new/"),
    *("/runs/", "/runs/?state=submitted", "/runs/?sort=date", "/certificates/", "/certificates/?sort=number"),
    *("/search/?q=c", "/search/?q=industria", "/search/?q=tag-002000"),
)
# Each is asked for by its start and anywhere. They find no row, a few, about one in a hundred, a tenth, or all.
FILTERS = {
    "/instruments/": ("q=zq", "q=tag-002", "q=123", "q=balanca", "owner=industria 00007"),
    "/orders/": ("q=12", "customer=industria 00007"),
    "/runs/": ("q=tag-002", "q=sn", "owner=industria 000"),
    "/certificates/": ("q=c-0001", "q=123", "q=sn0", "customer=industria 00007"),
}
# Hard for a filter: too many rows to list, and all of them at the far end of the order.
FAR_END = (
    *("/instruments/?q=h-0", "/runs/?owner=industria 00"),
    *("/certificates/?q=c-00&sort=-number", "/certificates/?customer=industria 00&sort=-number"),
)


def pages(lab):
    from django.urls import reverse

    from labcal.accounts.models import Customer
    from labcal.certificates.models import Certificate

    staff, large = lab.client(lab.technician), multimeter_run(lab)
    customer = lab.client(lab.person("customer", customer=Customer.objects.get(name="Indústria 00007")))
    by_start = [*(f"{path}?{each}" for path in FILTERS for each in FILTERS[path]), *FAR_END]
    filtered = [each + how for each in by_start for how in ("", "&anywhere=on")]
    return {
        **{each: (staff, each) for each in (*ADDRESSES, *filtered)},
        "/search/?q=(a label)": (staff, f"/search/?q={Certificate.objects.get(number='C-000500').public_url}"),
        "a run of 2 points": (staff, lab.submitted().get_absolute_url()),
        f"a run of {large.points.count()} points in three tables": (staff, large.get_absolute_url()),
        "one of its plots": (staff, reverse("run_plot", args=[large.pk, 0, "as-found"])),
        **{f"{each} (a customer)": (customer, each) for each in ("/portal/", "/certificates/", "/search/?q=c")},
    }


def timed(client, address):
    """This process's CPU time and its waits for the database, which other work on the machine disturbs the least."""
    from django.db import connection

    waits = []

    def watch(execute, *query):
        wall, cpu = time.perf_counter(), time.process_time()
        result = execute(*query)
        waited = time.perf_counter() - wall - (time.process_time() - cpu)
        waits.append(waited if connection.vendor == "postgresql" else 0)
        return result

    with connection.execute_wrapper(watch):
        start = time.process_time()
        assert client.get(address, SERVER_NAME="localhost").status_code in (200, 302), address
    return (time.process_time() - start + sum(waits)) * 1000, len(waits)


def answer(pipe, database, size):
    """It sends the names of the pages, and then times each one that it is sent, until None."""
    with database() as server, scratch_laboratory(**({"LABCAL_DATABASE_URL": server.url} if server else {})) as lab:
        from django.db import connection

        fill(lab, size)
        visits = pages(lab)
        # PostgreSQL gathers statistics by itself in time. SQLite never does, so it gets none here.
        if server:
            connection.cursor().execute("VACUUM ANALYZE")
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # a virtual machine's cores differ in speed
        pipe.send(list(visits))
        for name in iter(pipe.recv, None):
            pipe.send(timed(*visits[name]))


def ask(pipe, name):
    pipe.send(name)
    return pipe.recv()


def measure(title, database):
    with ExitStack() as stack:
        pipes = []
        for size in SIZES:
            near, far = multiprocessing.Pipe()
            process = multiprocessing.get_context("spawn").Process(target=answer, args=(far, database, size))
            process.start()
            far.close()
            stack.callback(process.join)
            stack.callback(near.send, None)
            pipes.append(near)
        names, _the_same = (pipe.recv() for pipe in pipes)
        print(f"{title:<56}{SIZES[0]:>9}{SIZES[1]:>9}  ratio  queries")
        for name in names:
            rounds = [[ask(pipe, name) for pipe in pipes] for _ in range(ROUNDS)]
            (small, few), (large, many) = map(min, zip(*rounds, strict=True))
            print(f"{name:<56}{small:6.0f} ms{large:6.0f} ms{large / small:7.1f}  {few}, {many}", flush=True)


if __name__ == "__main__":
    measure("SQLite", nullcontext)
    measure("PostgreSQL", postgres_server)
