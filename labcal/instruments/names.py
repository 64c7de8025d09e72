"""The names of functions and of kinds of standard, which a laboratory may write in either language."""

# Not read from the catalogue: which line serves a run must not change with a translation.
_IN_ENGLISH = {
    "balança": "balance",
    "bloco-padrão": "gauge block",
    "bloco padrão": "gauge block",
    "calibrador": "calibrator",
    "padrão de pressão": "pressure standard",
    "peso": "weight",
    "termômetro": "thermometer",
    "transdutor de torque": "torque transducer",
    "comprimento a 20 °c": "length at 20 °c",
    "comprimento externo": "external length",
    "corrente cc": "dc current",
    "corrente contínua": "dc current",
    "corrente dc": "dc current",
    "massa": "mass",
    "massa convencional": "conventional mass",
    "pressão manométrica": "gauge pressure",
    "resistência": "resistance",
    "resistência a 23 °c": "resistance at 23 °c",
    "temperatura": "temperature",
    "tensão cc": "dc voltage",
    "tensão contínua": "dc voltage",
    "tensão dc": "dc voltage",
    "torque horário": "clockwise torque",
}


def name_key(name: str) -> str:
    """Equal for names that differ only in letter case, or that are the library's name in two languages."""
    return _IN_ENGLISH.get(name.casefold(), name.casefold())
