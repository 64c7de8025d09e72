from labcal.procedures.models.revisions import Procedure, Revision

__all__ = ["Procedure", "Revision"]
