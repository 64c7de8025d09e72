from labcal.accounts.models import Laboratory, User
from labcal.accounts.services import save_laboratory, save_person
from labcal.audit.services import service


@service
def take_part(person: User, *, alone: bool, by: User) -> None:
    save_person(person, by=by)
    laboratory = Laboratory.get()
    laboratory.one_person_mode = alone
    save_laboratory(laboratory, by=by)
