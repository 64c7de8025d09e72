from labcal.jobs.daily import DAILY
from labcal.jobs.execution import handler
from labcal.quality.recall.services import EXAMINE, examine_batch
from labcal.quality.reminders import REMIND, send_reminders

handler(EXAMINE, background=True)(examine_batch)
handler(REMIND, background=True)(send_reminders)
DAILY.add(REMIND)
