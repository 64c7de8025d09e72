from labcal.procedures.models.reviews import Acceptance, Comment
from labcal.procedures.models.revisions import Procedure, Revision

__all__ = ["Acceptance", "Comment", "Procedure", "Revision"]
