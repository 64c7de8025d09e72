from labcal.jobs.daily import DAILY
from labcal.jobs.execution import handler
from labcal.quality.recall.services import EXAMINE, examine_batch
from labcal.quality.reminders import REMIND, send_reminders

handler(EXAMINE)(examine_batch)
handler(REMIND)(send_reminders)
DAILY.add(REMIND)
