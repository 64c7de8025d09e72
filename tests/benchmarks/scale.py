"""The pages of a working day, at 10,000 and at 100,000 instruments, each with an order, a run and a certificate.

Each size has its own process and database. They take turns, so the machine's drift hardly moves their ratio.
A filter is measured in the order in which it is slowest at the larger size.
"""

import datetime
import multiprocessing
import os
import re
import time
from contextlib import ExitStack, nullcontext

from tests.benchmarks.scale_records import fill, multimeter_run
from tests.benchmarks.scratch import scratch_laboratory
from tests.services.servers import postgres_server

SIZES = (10_000, 100_000)
ROUNDS = 9
ADDRESSES = (
    *("/", "/instruments/", "/instruments/?sort=-serial&page=10", "/instruments/?due=30&sort=due"),
    *("/standards/", "/customers/", "/orders/", "/orders/new/", "/runs/", "/certificates/"),
    *("/search/?q=c", "/search/?q=industria", "/search/?q=tag-002000"),
)
OF_A_CUSTOMER = ("/portal/", "/portal/?q=h-0", "/certificates/", "/certificates/?q=sn", "/search/?q=c", "/search/?q=zq")
LAST_YEAR = datetime.date.today() - datetime.timedelta(350)
DATES = (f"until={LAST_YEAR}", f"since={LAST_YEAR}", "since=2000-01-01&until=2100-01-01")
AFTER_THE_OLDEST_TENTH = datetime.date.today() - datetime.timedelta(625)
# A common text with a broad filter, and no row in both: a tenth with nine tenths, a half with a half, and the reverse.
APART = (
    f"q=/x1&since={AFTER_THE_OLDEST_TENTH}",
    f"q=/x&since={LAST_YEAR + datetime.timedelta(1)}",
    f"q=/x2&until={AFTER_THE_OLDEST_TENTH - datetime.timedelta(10)}",
    f"q=-01&since={LAST_YEAR}",
)
# They keep no row, a few, a share at one end of some order, or all. Those that come together keep many apiece.
CHOICES = {
    "/instruments/": ("status=active", "status=retired", "due=30"),
    "/orders/": ("stage=delivered", "stage=ready", *DATES),
    "/runs/": ("state=approved", "state=submitted", "technician={technician}", *DATES),
    "/certificates/": ("state=valid", "state=withdrawn", *DATES),
}
# Each is asked for by its start and anywhere.
TEXTS = {
    "/instruments/": (
        *("q=zq", "q=tag-002", "q=123", "q=sn00", "q=h-0", "q=balanca", "q=0"),
        *("owner=industria 00007", "owner=oficina", "owner=industria", "q=h-0&owner=oficina&status=active"),
        *("q=sn0&owner=industria&status=active", "q=h-0&owner=industria&due=90&status=active"),
    ),
    "/orders/": (
        *("q=12", "q=po-00", "customer=industria 00007", "customer=oficina", "customer=industria"),
        *("customer=oficina&stage=delivered", f"customer=refinaria&since={LAST_YEAR}"),
    ),
    "/runs/": (
        *("q=tag-002", "q=sn00", "q=h-0", "q=sn", "q=-00", "owner=industria 00007", "owner=oficina", "owner=industria"),
        *("q=h-0&owner=oficina&state=approved", f"owner=refinaria&since={LAST_YEAR}"),
    ),
    "/certificates/": (
        *("q=c-0001", "q=123", "q=sn00", "q=h-0", "q=c-00", "q=-00"),
        *("customer=industria 00007", "customer=oficina", "customer=industria"),
        *("q=h-0&customer=oficina&state=valid", f"customer=refinaria&since={LAST_YEAR}"),
        f"q=c-01&since={LAST_YEAR}",
    ),
}
ANYWHERE = {
    "/instruments/": ("q=/x1", "q=/x1&owner=industria", "q=/x2&owner=oficina&due=90&status=active", "q=-09&due=90"),
    "/orders/": ("q=/x1", "q=/x1&customer=industria", *APART),
    "/runs/": ("q=/x1", "q=/x1&owner=industria&state=approved&technician={technician}", *APART),
    "/certificates/": ("q=/x1", "q=00000", "q=/x1&customer=industria", *APART, f"{APART[1]}&customer=industria"),
}


def filtered(staff, technician):
    """Each filter in every order that its list offers."""
    for path in CHOICES:
        columns = re.findall(r'href="\?sort=-?(\w+)"', staff.get(path, SERVER_NAME="localhost").text)
        orders = [f"sort={sign}{name}" for name in columns for sign in ("", "-")]
        texts = [each + how for each in TEXTS[path] for how in ("", "&anywhere=on")]
        texts += [f"{each}&anywhere=on" for each in ANYWHERE[path]]
        for each in (*CHOICES[path], *texts):
            address = f"{path}?{each.format(technician=technician.pk)}"
            yield address, {order: (staff, f"{address}&{order}") for order in orders}


def pages(lab):
    """By name, the ways to ask for each page."""
    from django.urls import reverse

    from labcal.accounts.models import Customer
    from labcal.certificates.models import Certificate

    staff, large = lab.client(lab.technician), multimeter_run(lab)
    customers = {
        size: lab.client(lab.person("customer", customer=Customer.objects.get(name=name)))
        for size, name in (("small", "Indústria 00007"), ("large", "Refinaria"))
    }
    plain = {
        **{each: (staff, each) for each in ADDRESSES},
        "/search/?q=(a label)": (staff, f"/search/?q={Certificate.objects.get(sequence=500).public_url}"),
        "a run of 2 points": (staff, lab.submitted().get_absolute_url()),
        f"a run of {large.points.count()} points in three tables": (staff, large.get_absolute_url()),
        "one of its plots": (staff, reverse("run_plot", args=[large.pk, 0, "as-found"])),
        "the standard of every run": (staff, lab.calibrator.get_absolute_url()),
        **{f"{each} (a {size} customer)": (customers[size], each) for size in customers for each in OF_A_CUSTOMER},
    }
    return {name: {"": visit} for name, visit in plain.items()} | dict(filtered(staff, lab.technician))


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
    """It sends the names of the pages and of their ways, and then times each one that it is sent, until None."""
    with database() as server, scratch_laboratory(**({"LABCAL_DATABASE_URL": server.url} if server else {})) as lab:
        from django.db import connection

        fill(lab, size)
        visits = pages(lab)
        processes = [os.getpid()]
        # PostgreSQL gathers statistics by itself in time. SQLite never does, so it gets none here.
        if server:
            connection.cursor().execute("VACUUM ANALYZE")
            processes.append(connection.connection.info.backend_pid)
        if hasattr(os, "sched_setaffinity"):
            for each in processes:
                os.sched_setaffinity(each, {min(os.sched_getaffinity(0))})  # a virtual machine's cores differ in speed
        pipe.send({name: list(ways) for name, ways in visits.items()})
        for name, way in iter(pipe.recv, None):
            pipe.send(timed(*visits[name][way]))


def ask(pipe, name, way):
    pipe.send((name, way))
    return pipe.recv()


def slowest(pipe, name, ways):
    return max(ways, key=lambda way: min(ask(pipe, name, way) for _ in range(2)))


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
        print(f"{title:<88}{SIZES[0]:>9}{SIZES[1]:>9}  ratio  queries")
        for name, ways in names.items():
            way = slowest(pipes[-1], name, ways)
            rounds = [[ask(pipe, name, way) for pipe in pipes] for _ in range(ROUNDS)]
            (small, few), (large, many) = map(min, zip(*rounds, strict=True))
            print(f"{f'{name} {way}':<88}{small:6.0f} ms{large:6.0f} ms{large / small:7.1f}  {few}, {many}", flush=True)


if __name__ == "__main__":
    measure("SQLite", nullcontext)
    measure("PostgreSQL", postgres_server)
