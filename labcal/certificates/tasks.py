from labcal.certificates.services import RENDER, render_and_store
from labcal.jobs.execution import handler

handler(RENDER)(render_and_store)
