from labcal.procedures.models.budgets import SavedBudget
from labcal.procedures.models.reviews import Acceptance, Comment
from labcal.procedures.models.revisions import Procedure, Revision
from labcal.procedures.models.scope import ScopeLine

__all__ = ["Acceptance", "Comment", "Procedure", "Revision", "SavedBudget", "ScopeLine"]
