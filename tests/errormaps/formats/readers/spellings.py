"""Known networks spelt at random, and the verdict on what the reader makes of each."""

import random

from errormaps.formats.readers import ReadError
from tests.errormaps.formats.readers.samples import read

NAMES = ["Alder", "Old Mill", "East Field 2", "Birch", "保定", "Le Pont Neuf", "K7", "张家口", "Dune", "Site 12", "Fir"]
CENTRES = [(30.6, 114.1), (37.8, -122.2), (-33.9, 151.2), (48.1, 11.6), (-19.9, -44.1), (43.8, 87.6), (52.4, 36.3)]
# The cells of one angle. `d` has the sign and `u` has none.
ANGLES = [
    ["{v:.4f}"], ["{v:.5f}"], ["{v:+08.3f}"], ["{a:.4f}{h}"], ["{a:.4f}", "{h}"], ["{h}{a:.4f}"], ["{h}", "{a:.4f}"],
    ["{u}", "{m:05.2f}{h}"], ["{u}", "{m:.2f}", "{h}"], ["{h}{u}", "{m:.3f}"], ["{h}", "{u}", "{m:.2f}"],
    ["{u}", "{w:02}", "{s:02}{h}"], ["{u}", "{w}", "{s}", "{h}"], ["{h}{u}", "{w:02}", "{s:02}"], ["{u}", "{w:02}{h}"],
    ["{u}°{w}′{s}″{h}"], ["{u}°", "{m:.2f}'{h}"], ["{u}-{w:02}-{s:02}{h}"], ["{u}{w:02}{s:02}{h}"],
    ["{d}:{w:02}:{s:02}"], ["{d}", "{m:.4f}"], ["{d}", "{w}", "{s}"], ["{d}{w:02}{s:02}"],
]  # fmt: skip
SEPARATORS = [",", ", ", ";", "\t", "|", " ", " ", "  ", "fixed", "fixed"]
TOLERANCE_DEG = 0.02


def spelling(seed):
    """A text, and the positions in it."""
    rng = random.Random(seed)
    (lat, lon), angle, separator = rng.choice(CENTRES), rng.choice(ANGLES), rng.choice(SEPARATORS)
    truth = [(lat + rng.uniform(-2, 2), lon + rng.uniform(-2, 2)) for _ in range(rng.randint(4, 11))]
    pair = rng.sample(["lat", "lon"], 2)
    fields = rng.choice(
        [
            ["name", *pair],
            [*pair, "name"],
            ["id", "name", *pair, "alt"],
            ["name", "alt", *pair],
            ["id", *pair, "alt", "name"],
            pair,
        ]
    )
    rows = []
    for number, (name, place) in enumerate(zip(rng.sample(NAMES, len(truth)), truth, strict=True)):
        cells = {"name": [name], "id": [str(54_000 + 7 * number)], "alt": [str(rng.randint(1, 2500))]}
        cells |= {
            axis: _angle(angle, value, sides)
            for axis, value, sides in zip(("lat", "lon"), place, ("NS", "EW"), strict=True)
        }
        rows.append([cell for field in fields for cell in cells[field]])
    if rng.random() < 0.6:
        rows.insert(0, [cell for field in fields for cell in [field] + [""] * (len(angle) - 1) * (field in pair)])
    if "alt" in fields and rng.random() < 0.3:
        rows[-2][fields.index("alt") + 2 * (len(angle) - 1) * (fields.index("alt") > fields.index("lat"))] = ""
    if separator == "fixed":
        widths = [max(map(len, column)) + 1 for column in zip(*rows, strict=True)]
        lines = [" ".join(map(str.ljust, row, widths)) for row in rows]
    else:
        lines = [separator.join(row) for row in rows]
    if rng.random() < 0.4:
        # A tab beside a space or at the end of a word, which splits no number.
        at = rng.randrange(len(lines) - 3, len(lines))
        line = lines[at]
        cut = rng.choice([0, len(line), *(n for n, letter in enumerate(line) if letter in " \t,;|")])
        lines[at] = line[:cut] + "\t" + line[cut + (line[cut : cut + 2] == "  " and rng.random() < 0.5) :]
    return "\n".join(lines) + "\n", truth


def _angle(cells, value, sides):
    whole, seconds = divmod(round(abs(value) * 3600), 3600)
    parts = {"u": whole, "d": "-" * (value < 0) + str(whole), "m": seconds / 60, "w": seconds // 60, "s": seconds % 60}
    return [cell.format(v=value, a=abs(value), h=sides[value < 0], **parts) for cell in cells]


def verdict(text, truth, **options):
    """ "right", "warned" or "refused"; or the faults "wrong" and "no right answer"."""
    try:
        imported = read(text, **options)
    except ReadError as error:
        answers = [verdict(text, truth, **options, **{error.field: choice.value}) for choice in error.choices]
        return next(
            (good for good in ("right", "warned") if good in answers), "no right answer" if answers else "refused"
        )
    found = [(station["lat"], station["lon"]) for station in imported.stations]
    wrong = [
        place for place in found
        if not any(max(abs(place[0] - lat), abs(place[1] - lon)) < TOLERANCE_DEG for lat, lon in truth)
    ]  # fmt: skip
    if not wrong and len(found) == len(truth):
        return "right"
    # Only a word about the rows at fault counts, and no answer to a question is excused by one about the whole file.
    flagged = {problem.row for problem in imported.problems if problem.row and problem.code != "duplicate_name"}
    return (
        "warned"
        if len(flagged) >= len(wrong) + max(len(truth) - len(found), 0) and len(wrong) < len(found) / 2
        else "wrong"
    )
