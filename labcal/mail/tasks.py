from labcal.jobs.execution import handler
from labcal.mail.services import SEND, send

handler(SEND, background=True)(send)
