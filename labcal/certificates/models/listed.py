from django.db import models

from labcal.accounts.models import Customer, RestrictedQuerySet
from labcal.certificates.models.certificates import Certificate
from labcal.ui.keys import Key
from labcal.ui.lists.copies import ListCopy, copy_of
from labcal.ui.lists.indexes import sort_indexes


class ListedCertificateQuerySet(RestrictedQuerySet["ListedCertificate"]):
    def of_customer(self, customer_id: int) -> "ListedCertificateQuerySet":
        return self.filter(customer=customer_id, file__isnull=False)


class ListedCertificate(ListCopy):
    origin = Certificate
    sources = {
        "customer": "run__item__order__customer",
        "owner": "run__instrument__owner",
        "code_key": "run__instrument__code_key",
        "serial_key": "run__instrument__serial_key",
    }

    number_key = Key()
    state = models.CharField(max_length=10)
    issued_on = models.DateField()
    file = models.BigIntegerField(null=True)
    customer = copy_of(Customer, null=True, db_index=False)
    owner = copy_of(Customer, null=True, db_index=False)
    code_key = Key()
    serial_key = Key()

    objects = ListedCertificateQuerySet.as_manager()

    class Meta:
        indexes = sort_indexes(
            ["customer", "issued_on", "state", "file", "owner", "number_key", "code_key", "serial_key"],
            listed_certificates_by_number=["number_key"],
            listed_certificates_by_date=["issued_on"],
            listed_certificates_by_state=["state"],
            own_certificates=["customer"],
            own_certificates_by_number=["customer", "number_key"],
            own_certificates_by_date=["customer", "issued_on"],
            own_certificates_by_state=["customer", "state"],
        )
