"""What a column holds, going by its heading or its refType."""

import re
from enum import Enum

from labcal.tables import normalise


class Kind(Enum):
    """Each with its usual names, in English and Portuguese, as `normalise` writes them."""

    NOMINAL = "nominal( .+)?|(valor|massa|comprimento) nominal|(test |set ?|calibration )?point|ponto( .+)?|setting"
    REFERENCE = (
        "ref(erence)?( value)?|standard( value)?|applied( value)?|(valor )?(de |do )?(referencia|padrao|aplicado)"
        "|vr|vvc|vc|(conventional|true|actual|certified)( value| mass)?|value|valor"
        "|(valor|massa) (verdadeiro )?(convencional|verdadeiro|real|certificado)"
    )
    INDICATION = (
        "(mean )?(indicat(ion|ed)|reading)( value)?|(media das )?(indicac(ao|oes)|leituras?)( media)?|valor indicado|vi"
    )
    MEASURED = "measured( .+)?|(valor )?medido|vm|result|resultado"
    ERROR = (
        "(measurement |indication )?error|error of indication|bias"
        "|erro( de (indicacao|medicao)| sistematico)?|tendencia"
    )
    CORRECTION = "(measurement )?correction|correcao|corr"
    DEVIATION = "deviation( from nominal| of .+)?|desvio( do .+| central)?|difference|diferenca"
    EXPANDED = (
        "u ?(95|exp)?|(expanded |measurement )*(uncertainty|unc)( of measurement)?( u)?"
        "|incerteza( expandida| de medicao)*( u)?"
    )
    K = "k|(coverage factor|fator de abrangencia|fator)( k)?"
    DOF = "[vνn] ?eff?|ν|dof|df|gl|(effective )?degrees of freedom|graus de liberdade( efetivos)?"
    UNIT = "units?|unidades?|unid|un"
    FUNCTION = "function|funcao|quantity|grandeza"
    PIECE = "piece|peca|id|identification|identificacao|marking|marcacao|serial( number)?|(n[o°] de )?serie|label"
    RANGE = "(measurement )?range|faixa|escala|full scale|fundo de escala"
    STAGE = "adjustment|ajuste|condition|condicao|state|estado"
    LOWER = "lower (tolerance )?limit|tolerance limit lower|limite inferior"
    UPPER = "upper (tolerance )?limit|tolerance limit upper|limite superior"
    LOWER_ACCEPTANCE = "acceptance limit lower"
    UPPER_ACCEPTANCE = "acceptance limit upper"


FIGURES = {Kind.NOMINAL, Kind.REFERENCE, Kind.INDICATION, Kind.MEASURED, Kind.ERROR, Kind.CORRECTION, Kind.DEVIATION}
BEFORE = re.compile(r"\b(?:as found|before(?: adjustment)?|antes(?: do ajuste)?|como (?:encontrado|recebido))\b")
AFTER = re.compile(r"\b(?:as left|after(?: adjustment)?|(?:depois|apos)(?: d?o)?(?: ajuste)?|como deixado)\b")


def plain(name: str) -> str:
    return " ".join(re.sub(r"[-.,:±*()]", " ", normalise(name)).split())


def kind_of(name: str) -> Kind | None:
    words = plain(name)
    bare = " ".join(AFTER.sub("", BEFORE.sub("", words)).split())
    if words and not bare:
        return Kind.STAGE
    return next((kind for kind in Kind if re.fullmatch(kind.value, bare)), None)


def ref_type_words(ref_type: str) -> list[str]:
    """`basic_referenceValue` reads as “reference Value”. An element may have several refTypes."""
    return [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", each.split("_", 1)[-1]) for each in ref_type.split()]
