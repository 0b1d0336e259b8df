"""What `toaweb evaluate` prints. Its own sentences are here too, because the command has no catalogue."""

import unicodedata
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from errormaps.formats.wording import figures
from errormaps.formats.wording.assumptions import cautions
from errormaps.formats.wording.coverage import (
    coverage_notes,
    coverage_table,
    error_sentences,
    warnings_of,
)
from errormaps.formats.wording.descriptions import pair, settings_in_words
from errormaps.formats.wording.districts import layout_tables
from errormaps.formats.wording.evaluation import findings
from errormaps.formats.wording.key_places import key_place_parts
from errormaps.formats.wording.parts import FigureTable, Part, Sentence
from errormaps.formats.writers.evaluated import Evaluated
from locator.presets import PRESETS, preset_of

SENTENCES = {
    "evaluating": gettext_lazy("Evaluating"),
    "auditing": gettext_lazy("Auditing"),
    "writing": gettext_lazy("Writing"),
    "written": gettext_lazy("Wrote %(files)s to %(folder)s"),
    "input_kept": gettext_lazy("%(path)s is an input of this run, so it was not overwritten."),
    "unwritable": gettext_lazy("Cannot write to %(path)s: %(reason)s. Close the file, or choose another folder."),
    "one_layout": gettext_lazy("Name one station file or one preset. --list-presets shows the presets."),
    "no_such_layout": gettext_lazy("There is no file or preset called “%(name)s”. The presets are: %(presets)s."),
}


def printout(evaluated: Evaluated) -> str:
    scenario, result = evaluated.scenario, evaluated.result
    settings = [pair(label, value) for label, value in settings_in_words(scenario).values() if value]
    header, *rows = coverage_table(scenario, result)
    if preset := preset_of(scenario):
        header.append(_("Published radius"))
        for row, coverage in zip(rows, result["coverage"], strict=True):
            km = preset.published_km.get(coverage["threshold_km"])
            row.append(figures.MISSING if km is None else f"{km:.2f} km")
    districts = result.get("districts") or ()
    tables = [
        *key_place_parts(result.get("key_places"), scenario.settings),
        *(layout_tables(districts) if districts else ()),
    ]
    blocks = [
        [
            _plain(evaluated.name),
            *(f"  {_plain(line)}" for line in [pair(_("Stations"), str(len(scenario.network))), *settings]),
        ],
        _aligned([header, *rows], left_columns=1),
        findings(scenario, result)
        + coverage_notes(scenario, result)
        + error_sentences(result, scenario.settings)
        + cautions(scenario),
        *(_aligned(table.texts(), 1) for table in tables if isinstance(table, FigureTable)),
        [pair(_("Warning"), _plain(message)) for message in warnings_of(result)],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block).lstrip("\n")


def parts_printout(parts: Sequence[Part], warnings: Sequence[str]) -> str:
    """Sentences and tables."""
    blocks = [[_plain(part.text)] if isinstance(part, Sentence) else [_plain(part.title)] for part in parts]
    for block, part in zip(blocks, parts, strict=True):
        block += _aligned(part.texts(), 1) if isinstance(part, FigureTable) else []
    blocks.append([pair(_("Warning"), _plain(message)) for message in warnings])
    return "\n\n".join("\n".join(filter(None, block)) for block in blocks if block)


def preset_list() -> str:
    rows = [
        [id, _(preset.name), _(preset.source), _("shape inferred") if preset.shape_inferred else ""]
        for id, preset in PRESETS.items()
    ]
    return "\n".join(_aligned(rows, left_columns=4))


def _plain(text: str) -> str:
    """A terminal would obey control characters in a name."""
    return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text)


def _aligned(rows: Sequence[Sequence[str]], left_columns: int) -> list[str]:
    def width(text: str) -> int:
        return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)

    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        gap = " " * (widths[column] - width(cell))
        return cell + gap if column < left_columns else gap + cell

    return ["   ".join(padded(column, _plain(cell)) for column, cell in enumerate(row)).rstrip() for row in rows]
