from labcal.jobs.execution import handler
from labcal.procedures.budgets.services import SIMULATE, simulate

handler(SIMULATE)(simulate)
