"""The steps of the form: read a source, fill the table from its columns, and save what was reviewed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from labcal.accounts.models import User
from labcal.audit.models import digest
from labcal.instruments.models import Instrument
from labcal.traceability import services
from labcal.traceability.entry import held
from labcal.traceability.entry.grid import Errors, Grid
from labcal.traceability.entry.lines import SETTINGS, check_length, gather_settings, posted_lines, row_of
from labcal.traceability.entry.mapping import columns_without_unit, lines_of
from labcal.traceability.entry.memory import Memory
from labcal.traceability.entry.picking import preselect
from labcal.traceability.entry.sources import Source, read_source
from labcal.traceability.forms import CalibrationForm, ColumnsForm, FilesForm, SettingsForm
from labcal.traceability.models import Calibration, Row
from labcal.ui.forms import show_refusal
from labcal.ui.uploads import Upload

USUAL_K = "2"


class Entry:
    def __init__(self, instrument: Instrument, user: User, data: QueryDict, files: MultiValueDict[str, Any]) -> None:
        self.instrument, self.user = instrument, user
        self.ranges = list(instrument.ranges.all())
        self.texts = {name: str(data[name]) for name in data}
        self.memory = Memory.of(self.texts.get("memory", ""))
        self.lines = posted_lines(data)
        self.line_errors: list[Errors] = []
        self.notes: list[str] = []
        self.problems: list[str] = []
        self.source: Source | None = None
        self.pickers: list[ColumnsForm] = []
        self.files = FilesForm({"pasted": data.get("pasted", "")}, files)
        self.files.is_valid()
        if not data:
            self._prefill(self._usual_settings())
        self._make_forms(bound=False)

    def submit(self) -> Calibration | None:
        """The record, once it is saved. Nothing is saved from a source or from columns that were not yet reviewed."""
        action = self.texts.get("action", "save")
        if pdf := self.files.cleaned_data.get("pdf"):
            self.memory.pdf = held.hold(pdf, self.user)
        if action == "drop-pdf":
            self.memory.pdf = None
        elif action == "discard":
            self._discard_source()
        try:
            self._reopen_source()
            if upload := self._new_source(asked=action == "read"):
                self._read(upload)
            elif self.pickers and (action == "apply" or self._picks() != self.memory.applied):
                self._apply()
            elif action == "save":
                return self._save()
        except ValidationError as refusal:
            self.problems += refusal.messages
        self._make_forms(bound=False)
        return None

    @property
    def grid(self) -> Grid:
        return Grid(self.lines, self.line_errors, is_set=self.instrument.lookup == Instrument.Lookup.SET)

    @property
    def held_names(self) -> dict[str, str]:
        names = held.names(self.memory.keys, self.user)
        sources = ", ".join(names.get(key, "") for key in self.memory.sources)
        return {"pdf": names.get(self.memory.pdf or 0, ""), "sources": sources}

    @property
    def faulty_lines(self) -> list[int]:
        return [number for number, errors in enumerate(self.line_errors, start=1) if errors]

    @property
    def has_errors(self) -> bool:
        return bool(self.faulty_lines) or any(form.errors for form in (self.form, self.settings, self.files))

    def _make_forms(self, *, bound: bool) -> None:
        """Until it is saved, an empty box is no mistake."""
        given: dict[str, Any] = {"data" if bound else "initial": self.texts}
        self.form = CalibrationForm(instance=Calibration(instrument=self.instrument), **given)
        self.settings = SettingsForm(functions=sorted({each.function for each in self.ranges} - {""}), **given)

    def _usual_settings(self) -> dict[str, str]:
        stated = {name: {getattr(each, name) for each in self.ranges} for name in ("function", "unit")}
        return {name: texts.pop() for name, texts in stated.items() if len(texts) == 1} | {"k": USUAL_K}

    def _is_typed(self, name: str) -> bool:
        return self.texts.get(name, "").strip() not in ("", self.memory.prefilled.get(name))

    def _prefill(self, texts: Mapping[str, str]) -> None:
        self.texts |= texts
        self.memory.prefilled |= texts

    def _picks(self) -> list[Mapping[str, int]]:
        return [picker.picks() for picker in self.pickers]

    def _show_columns(self, source: Source) -> None:
        self.source = source
        self.pickers = [
            ColumnsForm(self.texts, prefix=f"table{at}", table=table) for at, table in enumerate(source.tables)
        ]

    def _reopen_source(self) -> None:
        kept = held.names(self.memory.keys, self.user)
        if len(kept) < len(self.memory.keys):
            self.memory.sources = [key for key in self.memory.sources if key in kept]
            self.memory.shown = self.memory.shown if self.memory.shown in kept else None
            self.memory.pdf = self.memory.pdf if self.memory.pdf in kept else None
            self.problems.append(_("A file that you uploaded earlier is no longer kept. Choose it again."))
        if self.memory.shown:
            self._show_columns(read_source(held.fetch(self.memory.shown, self.user).content))

    def _discard_source(self) -> None:
        self.memory.sources = [key for key in self.memory.sources if key != self.memory.shown]
        self.memory.shown = None
        self.lines = [line for line in self.lines if not line.imported]

    def _new_source(self, *, asked: bool) -> Upload | None:
        upload: Upload | None = self.files.cleaned_data.get("source")
        pasted = self.files.cleaned_data.get("pasted", "")
        if not upload and pasted.strip() and (asked or digest(pasted.split()) != self.memory.pasted):
            return Upload(_("pasted.txt"), pasted.encode("utf-8-sig"))
        if asked and not upload and not self.files.errors:
            raise ValidationError(_("Paste a table or choose a file first."))
        return upload

    def _read(self, upload: Upload) -> None:
        source = read_source(upload.content)
        if self.texts.get("append"):
            self.lines = [replace(line, imported="") for line in self.lines]
        else:
            self._discard_source()
        self.memory.shown = held.hold(upload, self.user)
        self.memory.sources.append(self.memory.shown)
        self.memory.pasted = digest(self.files.cleaned_data.get("pasted", "").split())
        self.memory.applied = None
        self._take_details(source)
        self.texts = {name: text for name, text in self.texts.items() if not name.startswith("table")}
        for at, picks in enumerate(preselect(source, self.ranges)):
            chosen = {**picks, "use": "on" if picks or len(source.tables) == 1 else ""}
            self.texts |= {f"table{at}-{part}": str(index) for part, index in chosen.items()}
        self._show_columns(source)
        self._apply()

    def _take_details(self, source: Source) -> None:
        for name, text in source.details.items():
            if not self._is_typed(name):
                self._prefill({name: text})
            elif text and text != self.texts[name].strip():
                names = {"field": self.form.fields[name].label, "text": text}
                self.notes.append(_("%(field)s: the file says “%(text)s”. What you typed was kept.") % names)
        serial = self.instrument.serial
        if serial and source.identifications and not {serial, self.instrument.code} & set(source.identifications):
            self.notes.append(
                _("The file does not name serial number %(serial)s. Check that it is for this instrument.")
                % {"serial": serial}
            )

    def _apply(self) -> None:
        used = [(picker.table, picks) for picker in self.pickers if (picks := picker.picks())]
        if any(picker.errors for picker in self.pickers) or not used:
            raise ValidationError(_("Pick the table and its columns, then press “Fill the table”."))
        imported = [line for table, picks in used for line in lines_of(table, picks)]
        kept = [line.completed(self.texts) for line in self.lines if not line.imported]
        check_length(len(kept) + len(imported))
        usual = self._usual_settings()
        self._prefill({name: usual.get(name, "") for name in SETTINGS if not self._is_typed(name)})
        self.lines, settings = gather_settings(kept + imported)
        self._prefill(settings)
        self.memory.applied = self._picks()
        if "k" not in settings and not self._is_typed("k"):
            self.notes.append(_("No coverage factor was found, so k = %(k)s is filled in. Check it.") % {"k": USUAL_K})
        self.notes += self.source.notes if self.source else ()
        self.notes += [
            _("Column “%(column)s” states no unit. Check the units under “The table”.") % {"column": heading}
            for table, picks in used
            for heading in columns_without_unit(table, picks)
        ]

    def _rows(self) -> list[Row]:
        """A fault of a setting is told once, at the setting, and not on every line that it reaches."""
        rows = []
        for line in self.lines:
            errors = {}
            try:
                rows.append(row_of(line.completed(self.settings.cleaned_data)))
            except ValidationError as refusal:
                errors = {name: " ".join(texts) for name, texts in refusal.message_dict.items()}
            for name in errors.keys() & SETTINGS:
                if not any(getattr(each, name) for each in self.lines):
                    text = errors.pop(name)
                    if name not in self.settings.errors:
                        self.settings.add_error(name, text)
            self.line_errors.append(errors)
        return rows

    def _save(self) -> Calibration | None:
        check_length(len(self.lines))
        self._make_forms(bound=True)
        self.settings.is_valid()
        rows = self._rows()
        if self.has_errors or self.problems:
            return None
        pdf = held.fetch(self.memory.pdf, self.user) if self.memory.pdf else None
        originals = [held.fetch(key, self.user) for key in self.memory.sources]
        try:
            services.record_outside_calibration(self.form.instance, rows, file=pdf, originals=originals, by=self.user)
        except ValidationError as refusal:
            show_refusal(self.form, refusal)
            return None
        held.release(self.memory.keys, self.user)
        return self.form.instance
