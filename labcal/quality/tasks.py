from labcal.jobs.execution import handler
from labcal.quality.recall.services import EXAMINE, examine_batch

handler(EXAMINE)(examine_batch)
