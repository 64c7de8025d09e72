"""A register of 10,000 instruments: its preview, and how long its import keeps other services waiting."""

import time

from tests.benchmarks.scratch import scratch_laboratory

ROWS = 10_000


def register(maker):
    rows = (
        f"{row:06};Caliper;Customer {row % 300};{maker};{row:08};"
        f"0 a {100 + row % 50} mm;0,01;0,03;12;{13 + row % 15}/01/2024"
        for row in range(ROWS)
    )
    header = "Code;Description;Owner;Maker;Serial;Range;Resolution;Tolerance;Interval;Last calibration"
    return "\n".join([header, *rows]).encode()


def measure():
    with scratch_laboratory() as lab:
        from labcal.quality.importing.columns import INSTRUMENT_COLUMNS
        from labcal.quality.importing.preview import Preview
        from labcal.quality.importing.services import carry_out
        from labcal.ui.uploads import Upload

        for maker in ("First", "Second"):
            upload, start = Upload("register.csv", register(maker)), time.process_time()
            preview = Preview(upload, INSTRUMENT_COLUMNS)
            read = time.process_time()
            carry_out(preview.plan, upload, planned_at=preview.planned_at, by=lab.technician)
            print(f"{preview.plan.counts}: preview {read - start:.1f} s, lock {time.process_time() - read:.1f} s")


if __name__ == "__main__":
    measure()
