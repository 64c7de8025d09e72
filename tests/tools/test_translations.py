import gettext
import json

import pytest

from tools.catalogues import compile_catalogues
from tools.source_messages import SourceMessage, source_messages
from tools.translations import CATALOGUE, fill, main, mismatched, untranslated, update

VIEWS = """
title = _("Run")
verb = translation.pgettext_lazy("verb", "Run")
count = ngettext("One point", "%(count)s points", n)
"""
RUN = SourceMessage("Run")
VERB = SourceMessage("Run", context="verb")
POINTS = SourceMessage("One point", plural="%(count)s points")


def write(root, name, text):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_text(text, encoding="utf-8")


@pytest.fixture
def root(tmp_path):
    write(tmp_path, "labcal/runs/views.py", VIEWS)
    return tmp_path


def test_literal_messages_are_found_however_deeply_they_nest(tmp_path):
    code = """
message("Input %(name)s " "is bad.", name=join([message("unnamed")]))
f"{gettext_lazy('Unit')}: µm"
gettext(variable), gettext(""), other("Not marked")
"""
    write(tmp_path, "labcal/model.py", code)
    assert [message.text for message in source_messages(tmp_path)] == ["Input %(name)s is bad.", "Unit", "unnamed"]


def test_template_messages_are_found_as_django_looks_them_up(tmp_path):
    page = """
        <p title="it's (odd">{% translate "Run" %}\N{NO-BREAK SPACE}{% translate "Run" context "verb" %}
      {% blocktranslate trimmed %}
          {{ name }}'s "U" at
          95 %
      {% endblocktranslate %}
    {% blocktranslate count count=n %}One point{% plural %}{{ count }} points{% endblocktranslate %}
    {% include "field.html" with label=_("Length (µm)") %} {{ owner|default:_("Nobody") }}
    {# {% translate "Hidden" %} #} <script>gettext("Script")</script>
    """
    write(tmp_path, "templates/runs/run.html", page)
    (tmp_path / "templates/logo.png").write_bytes(b"\x89PNG")
    others = map(SourceMessage, ['%(name)s\'s "U" at 95 %%', "Length (µm)", "Nobody"])
    assert set(source_messages(tmp_path)) == {RUN, VERB, POINTS, *others}


def test_moving_code_does_not_change_the_catalogue(root):
    update(root)
    before = (root / CATALOGUE).read_text()
    write(root, "labcal/runs/views.py", "\n\n".join(reversed(VIEWS.splitlines())))
    update(root)
    assert (root / CATALOGUE).read_text() == before
    assert "#: labcal/runs/views.py\n" in before
    assert "Date" not in before


def test_reworded_message_loses_its_translation_and_the_others_keep_theirs(root):
    fill({RUN: ("Medição",), VERB: ("Executar",)}, root)
    write(root, "labcal/runs/views.py", VIEWS.replace('_("Run")', '_("Runs")'))
    assert untranslated(root) == [POINTS, SourceMessage("Runs")]
    update(root)
    assert untranslated(root) == [POINTS, SourceMessage("Runs")]
    assert "Medição" not in (root / CATALOGUE).read_text(encoding="utf-8")


def test_half_a_plural_and_a_fuzzy_entry_count_as_untranslated(root):
    fill({RUN: ("Medição",), VERB: ("Executar",), POINTS: ("Um ponto", "")}, root)
    write(root, CATALOGUE, (root / CATALOGUE).read_text(encoding="utf-8").replace("msgctxt", "#, fuzzy\nmsgctxt"))
    assert untranslated(root) == [POINTS, VERB]


def test_filled_json_reaches_gettext(root, capsys):
    main(["missing"], root)
    entries = json.loads(capsys.readouterr().out)
    portuguese = [["%(count)s ponto", "%(count)s pontos"], "Medição", "Executar"]
    filled = [entry | {"translation": text} for entry, text in zip(entries, portuguese, strict=True)]
    write(root, "filled.json", json.dumps(filled))
    main(["fill", str(root / "filled.json")], root)
    compile_catalogues(root)

    catalogue = gettext.translation("django", root / "labcal/locale", ["pt_BR"])
    assert (catalogue.gettext("Run"), catalogue.pgettext("verb", "Run")) == ("Medição", "Executar")
    counts = [catalogue.ngettext(POINTS.text, POINTS.plural, n) % {"count": n} for n in range(3)]
    assert counts == ["0 ponto", "1 ponto", "2 pontos"]
    assert untranslated(root) == []


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        ({"text": "Rnu", "translation": "Medição"}, "not in the source"),
        ({"text": "Run", "translation": "Medição %(name)s"}, "different placeholders"),
        ({"text": "One point", "plural": "%(count)s points", "translation": "Pontos"}, "a singular and a plural"),
        ({"text": "One point", "plural": "%(count)s points", "translation": ["Um", "Vários"]}, "placeholders"),
        ({"Run": "Medição"}, 'needs a "text"'),
    ],
)
def test_one_bad_entry_stops_the_whole_fill(root, entry, reason):
    write(root, "filled.json", json.dumps([{"text": "Run", "context": "verb", "translation": "Executar"}, entry]))
    with pytest.raises(SystemExit, match=reason):
        main(["fill", str(root / "filled.json")], root)
    assert VERB in untranslated(root)


@pytest.mark.parametrize(
    ("english", "portuguese", "agree"),
    [
        ("%(a)s of %(b)s", "%(b)s: %(a)s (%(b)s)", True),
        ("95 % coverage", "abrangência de 95 %", True),
        ("%(name)s", "%(nome)s", False),
        ("%(name)s failed", "%(name) falhou", False),
        ("%(p)s %%", "%(p)s %", False),
        ("%s of %d", "%d de %s", False),
        ("{} of {}", "{}", False),
        ("{name}", "{nome}", False),
    ],
)
def test_placeholders_are_compared(tmp_path, english, portuguese, agree):
    write(tmp_path, CATALOGUE, f'msgid "{english}"\nmsgstr "{portuguese}"\n')
    assert mismatched(tmp_path) == ([] if agree else [SourceMessage(english)])
