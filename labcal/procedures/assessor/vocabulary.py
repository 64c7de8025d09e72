"""What the words of a budget are about, in English and Portuguese. Patterns are matched at the start of a word."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache


class Topic(Enum):
    """A cause of uncertainty, with the words that name it."""

    REPEATABILITY = (
        r"repeatab|repeti[bt]i|repeated|repetid|repe?t?\b|scatter|dispersao|type a\b|tipo a\b|pooled|duplicat|replica"
    )
    SCATTER = (
        r"reprodu|intermediate precision|precisao intermed|random|aleatori|noise|ruido|between (days|groups|operators)"
        r"|entre (dias|grupos|operadores)"
    )
    RESOLUTION = (
        r"resol|res\b|readab|legibil|quanti[sz]a|digiti[sz]|digitaliza|rounding|arredond|least count|graduat|graduac"
        r"|(last|least significant|half a|one) digit|(ultimo|meio|um) digito|digito menos|lsd\b|scale interval"
        r"|division\b|divisao\b|reading error|erro de leitura"
    )
    CALIBRATION = r"certif|cert\b|calibrat(ion|ed)|calibra(cao|coes|d[oa]s?)\b|cal\b|inherit|herdad|traceab|rastreab"
    DRIFT = (
        r"drift|derivas?\b|age?ing|envelhec|secular|long term|longo prazo|(since|between) (\w+ ){0,3}(calibr|certif)"
        r"|(desde|entre) (\w+ ){0,3}(calibr|certif)|(calibration|certificate) history"
        r"|(history|historico) (\w+ ){0,2}(calibr|certif)|(change|variation) (with|over) time|variacao temporal"
        r"|(change|variation) (\w+ ){0,2}year|(annual|yearly) (change|variation)|variacao (anual|(\w+ ){1,3}tempo)"
    )
    SPECIFICATION = (
        r"spec\b|specs\b|specification|especificac|mpe\b|ema\b|permissible|admissive|erro maximo|maximum error"
        r"|limits? of error|error limit|limites? de erro|toleranc|accuracy|exatidao|exactidao|data ?sheet|class\b"
        r"|classe\b|folha de dados"
    )
    CORRECTION = r"interpola|regress|curv[ae]|fit\b|fitted|ajuste|systematic|sistematic|(non ?|nao )?linear(it|id)"
    STABILITY = r"(in)?stabilit|(in|e)stabilidade|fluctuat|flutuac|oscil"
    UNIFORMITY = r"(non ?|in|des|nao )?(uniform(it|id)|homogen)|heterogen|gradient"
    ENVIRONMENT = (
        r"temp\b|temperat|thermal|termic|ambient|environment|humid|umidade|room|sala\b|expansion|dilatac|conve"
    )
    BUOYANCY = r"buoyan|empuxo|impulsao|air density|density of (the )?air|(densidade|massa especifica) do ar"
    COMPRESSION = r"elastic|compress|deforma|(measuring|contact) force|forca de (medicao|contato)"
    COSINE = r"cosine|cos+eno|co seno|(mis)?align|(des)?alinha|abbe|tilt|inclina"
    GEOMETRY = r"geometr|flatness|planeza|planicidade|parallel|paralel|form error|erro de forma|variation in length"
    HEIGHT = r"height|altura|head\b|desnivel|level|nivel|hydrostat|hidrostat"
    POINTER = r"pointer|ponteiro|needle|parallax|paralaxe|scale setting|setting of the scale|ajuste da escala"
    HYSTERESIS = r"hysteres|histerese|reversib"
    EMERGENT_STEM = r"emergent|stem\b"
    PARASITIC_VOLTAGE = r"parasit|switch|comutador|scanner|thermal (emf|voltage)"
    REFERENCE_JUNCTION = r"junction|juncao|junta\b|ice point|ponto de gelo"
    EXTENSION_CABLE = r"(compensat|extension)\w* (cable|lead|wire)|(cabo|fio)s? de (compensac|extensao)"


STANDARD = (
    r"standards?\b|padr(ao|oes)|reference|referencia|ref\b|std\b|master|calibrator|calibrador|gau?ge blocks?|blocos?\b"
)
ENCLOSURE = r"bath|banho|furnace|forno|oven|estufa|chamber|camara|dry (block|well)|bloco (seco|termico)"
PASSING = rf"{ENCLOSURE}|short term|curto prazo|zero|thermal|termic|room|sala\b|ambient|during|durante"
"""Beside these, a drift or an instability is a change during the measurement, not one between calibrations."""

_SCATTER = re.compile(r"\b(standard deviation|std dev\w*|desvios? padrao)\b")
_MISLEADING = re.compile(
    r"\b(standard (uncertaint\w+|error|gravity|atmosphere|conditions)|(incerteza|erro|gravidade) padrao"
    r"|reference (temperature|conditions?|density|pressure)(?= 20| 23|$)"
    r"|(temperatura|condic\w+) de referencia(?= 20| 23|$)"
    r"|(under|being|during( the)?|em|sob|durante a) calibra\w+|calibration(?= (curve|line|point|bath))"
    r"|(?<=curva )de calibracao|(?<=reta )de calibracao|(?<=ponto )de calibracao|(?<=banho )de calibracao"
    r"|(without|excluding|excludes|not including|does not include|sem|excluindo|nao inclui)( the| a| o)? \w+"
    r"|\w+ (is |e |foi )?(not|nao) (inclu|consider|assess|avaliad|evaluat)\w*)\b"
)
_JUNCTION = re.compile(r"\breference (?=junction)|(?<=juncao )de referencia")
_FILLER = re.compile(
    r"(the|of|in|on|at|to|its|from|for|and|by|due|with|s|a|o|e|as|os|d[aeo]s?|n[ao]s?|em|para|pel[ao]|com|devid[ao]"
    r"|uncertainty|incerteza|effects?|efeitos?|errors?|erros?|correction|correcao|component\w*|finit[ea]|limits?"
    r"|readings?|leituras?|measurements?|medic(ao|oes)|mean|media|display|mostrador|indica\w+|value|valor|bounds"
    r"|digit\w*|scale|escala|division|divisao|last|ultim[ao]|half|type|tipo|term|termo|factor|fator|delta|d|f)"
)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents. `deltaRes_1` is three words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[δΔ])", " ", text)
    letters = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    words = " ".join(re.findall(r"[a-z]+|\d+", letters.casefold()))
    return _JUNCTION.sub("", _MISLEADING.sub("", _SCATTER.sub("scatter", words))).strip()


def says(words: str, pattern: str) -> bool:
    return re.search(rf"\b(?:{pattern})", words) is not None


def topics_of(words: str, around: str = "") -> frozenset[Topic]:
    """`around` is what is said of the whole input: it tells the stability of a bath from that of a standard."""
    found = {topic for topic in Topic if says(words, topic.value)}
    if found & {Topic.DRIFT, Topic.STABILITY}:
        of_standard = says(words, STANDARD) and not says(words, PASSING)
        if Topic.DRIFT in found:
            passing = says(words, rf"{PASSING}|temperature drift|deriva d[ae] temperatura")
        else:
            passing = says(f"{words} {around}", PASSING) or says(words, "temperat|reading|leitura|fluctu|flutu|oscil")
        found -= {Topic.DRIFT, Topic.STABILITY}
        found.add(Topic.STABILITY if passing and not of_standard else Topic.DRIFT)
    # "Drift since the last calibration" names a certificate, but is not its uncertainty.
    if not found.isdisjoint({Topic.DRIFT, Topic.CORRECTION}) and not says(words, "and|e |inclu"):
        found.discard(Topic.CALIBRATION)
    return frozenset(found)


@lru_cache(maxsize=4096)
def subject_of(words: str) -> frozenset[str]:
    """The words that are left to say whose effect it is: `balance`, in "Resolution of the balance"."""
    for topic in (Topic.REPEATABILITY, Topic.RESOLUTION, Topic.DRIFT, Topic.CALIBRATION):
        words = re.sub(rf"\b(?:{topic.value})\w*", "", words)
    words = re.sub(rf"\b(?:{STANDARD})", "standard", words)
    return frozenset(word for word in words.split() if not _FILLER.fullmatch(word))
