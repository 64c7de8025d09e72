"""What a column can hold, and the headings that it usually has."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from labcal.tables import normalise, split_heading

_FILLERS = frozenset({"de", "do", "da", "of", "the", "em", "in"})
_FOR_NUMBER = frozenset({"no", "n", "nr", "nro", "num", "numero"})


def words_of(text: str) -> str:
    """“Nº de série” and “Número Série” come out alike."""
    words = re.findall(r"[^\W_]+", normalise(text))
    return " ".join("number" if word in _FOR_NUMBER else word for word in words if word not in _FILLERS)


@dataclass(frozen=True)
class Column:
    name: str
    label: Promise
    headings: str
    """Parted by commas, the surest first."""
    is_required: bool = False


INSTRUMENT_COLUMNS = (
    Column(
        "code",
        _("Code"),
        "code, código, tag, cód, asset tag, asset id, asset no, asset, instrument code, instrument id, equipment id, "
        "gauge id, gage id, código do instrumento, código do equipamento, código interno, identificação, "
        "identification, patrimônio, nº de patrimônio, id, id no",
        is_required=True,
    ),
    Column(
        "description",
        _("Description"),
        "description, descrição, descrição do instrumento, descrição do equipamento, instrument, instrumento, "
        "equipment, equipamento, denominação, designação, instrument name, name, nome",
        is_required=True,
    ),
    Column("owner", _("Owner"), "owner, customer, client, cliente, proprietário, customer name, company, empresa"),
    Column("maker", _("Maker"), "maker, manufacturer, fabricante, make, brand, marca, mfr"),
    Column("model", _("Model"), "model, modelo, model no"),
    Column("serial", _("Serial number"), "serial number, nº de série, serial, série, s/n, sn, n/s, ns"),
    Column(
        "range",
        _("Range"),
        "range, faixa, measuring range, measurement range, faixa de medição, faixa de indicação, faixa nominal, "
        "intervalo de medição, capacity, capacidade, escala, nominal value, valor nominal, nominal",
    ),
    Column("lower", _("From"), "from, lower, lower limit, min, minimum, range min, mínimo, faixa mín, limite inferior"),
    Column(
        "upper", _("To"), "to, upper, upper limit, max, maximum, range max, máximo, faixa máx, limite superior, até"
    ),
    Column("unit", _("Unit"), "unit, units, unidade, unidade de medida, unid, un"),
    Column("function", _("Function"), "function, função"),
    Column("resolution", _("Resolution"), "resolution, resolução, menor divisão, valor de uma divisão, graduation"),
    Column(
        "specification",
        _("Specification (±)"),
        "specification, especificação, spec, tolerance, tolerância, mpe, ema, maximum permissible error, "
        "erro máximo admissível, erro máximo, critério de aceitação, accuracy, exatidão",
    ),
    Column(
        "interval_months",
        _("Calibration interval"),
        "calibration interval, intervalo de calibração, interval, intervalo, periodicidade, interval months, "
        "periodicidade de calibração, cal interval, calibration frequency, frequência de calibração, frequência",
    ),
    Column(
        "imported_calibrated_on",
        _("Last calibration"),
        "last calibration, última calibração, last calibration date, data da última calibração, calibration date, "
        "date of calibration, data de calibração, last cal, last cal date, last calibrated, cal date, calibrado em",
    ),
    Column(
        "imported_due_on",
        _("Due date"),
        "due date, due, next calibration, próxima calibração, vencimento, data de vencimento, next calibration date, "
        "data da próxima calibração, calibration due, cal due, next due, next cal, valid until, validade, válido até",
    ),
    Column("status", _("Status, for new instruments"), "status, situação"),
    Column("kind", _("Kind of standard"), "kind of standard, tipo de padrão"),
)

CUSTOMER_COLUMNS = (
    Column(
        "name",
        _("Name"),
        "razão social, customer name, company name, nome do cliente, nome da empresa, customer, client, cliente, "
        "company, empresa, name, nome, nome fantasia",
        is_required=True,
    ),
    Column(
        "contact", _("Contact person"), "contact person, contact, contact name, contato, pessoa de contato, responsável"
    ),
    Column("email", _("E-mail"), "e-mail, email, e-mail address, email address, correio eletrônico"),
    Column("phone", _("Telephone"), "telephone, phone, phone no, telefone, tel, fone, celular, mobile"),
    Column("address", _("Address"), "address, endereço, street, logradouro, morada"),
    Column("city", _("City"), "city, town, cidade, município"),
    Column("region", _("State or province"), "state, province, estado, uf"),
    Column("postcode", _("Postal code"), "postal code, postcode, zip, zip code, cep, código postal"),
    Column("language", _("Language"), "language, idioma, língua"),
)


class Matcher:
    def __init__(self, columns: Sequence[Column]) -> None:
        self.known = {
            words_of(heading): (rank, column.name)
            for column in columns
            for rank, heading in enumerate(column.headings.split(", "))
        }

    def match(self, header: Sequence[str]) -> dict[str, int]:
        found = []
        for place, text in enumerate(header):
            if text and (known := self.known.get(words_of(text)) or self.known.get(words_of(split_heading(text).name))):
                found.append((*known, place))
        return {name: place for _rank, name, place in sorted(found, reverse=True)}

    def count(self, header: Sequence[str]) -> int:
        return len(self.match(header))
