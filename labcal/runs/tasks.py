from labcal.jobs.execution import handler
from labcal.runs.services.evaluation import EVALUATE, evaluate_points

handler(EVALUATE)(evaluate_points)
