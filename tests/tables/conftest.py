from typing import Any

import pytest


@pytest.fixture
def voltmeter() -> dict[str, Any]:
    return {
        "model": "E = V_ind - V_ref",
        "outputs": {"E": {"unit": "mV"}},
        "inputs": {
            "V_ind": {"unit": "V", "columns": ["Indicação", "Leitura", "Reading"]},
            "V_ref": {"unit": "V", "columns": ["Padrão", "Reference"]},
        },
    }
