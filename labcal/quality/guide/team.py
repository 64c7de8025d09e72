"""Who can do each part of the work, given that nobody approves their own."""

from collections.abc import Collection
from dataclasses import dataclass

from django.utils.translation import gettext as _

from labcal.accounts.models import Role, User


@dataclass(frozen=True)
class Team:
    staff: list[User]
    one_person_mode: bool

    def holding(self, *roles: Role) -> list[User]:
        return [person for person in self.staff if person.has_role(*roles)]

    def approvers(self, role: Role, authors: Collection[User]) -> list[User]:
        able = (person for person in self.holding(role) if person.function or role != Role.SIGNATORY)
        return [person for person in able if self.one_person_mode or person not in authors]

    @property
    def authors(self) -> list[User]:
        """Those whose procedure somebody could approve."""
        return [each for each in self.holding(Role.TECHNICIAN, Role.QUALITY) if self.approvers(Role.QUALITY, [each])]

    @property
    def technicians(self) -> list[User]:
        """Those whose run somebody could approve."""
        return [each for each in self.holding(Role.TECHNICIAN) if self.approvers(Role.SIGNATORY, [each])]

    def gaps(self) -> dict[Role, str]:
        """Each role that one more person must take, and why."""
        gaps = {}
        if not self.holding(Role.TECHNICIAN):
            gaps[Role.TECHNICIAN] = _("Nobody is a technician yet.")
        if not self.authors:
            gaps[Role.QUALITY] = _("A procedure needs a quality manager, other than its author, to approve it.")
        if not (self.technicians if self.holding(Role.TECHNICIAN) else self.approvers(Role.SIGNATORY, [])):
            gaps[Role.SIGNATORY] = _("A certificate needs a signatory with a job title, other than its technician.")
        return gaps
