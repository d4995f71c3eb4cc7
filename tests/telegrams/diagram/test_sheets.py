import io

import pytest
from pypdf import PdfReader

from telegrams.diagram.pdf import pdf
from telegrams.diagram.shapes import Label
from telegrams.diagram.sheets import HEIGHT, LineStretch, sheets
from telegrams.printouts.document import TitleBlock
from tests.diagrams import METRE, example, names, revised, scheme_of
from tests.plans import eurobalises, hillared
from tests.printouts import page_texts

BLOCK = TitleBlock("Hillared", "3127", "Ä2712")
LIST = "Not labelled in the drawing"


def written(found):
    frames = [frame for sheet in found for frame in sheet.frames]
    return [each.text for frame in frames for each in frame.shapes if isinstance(each, Label)]


@pytest.mark.parametrize("name", ["hillared", "exempelby", "lysaker", "amsterdam-utrecht"])
@pytest.mark.parametrize("schematic", [False, True])
def test_the_sheets_label_every_mark_and_track(name, schematic):
    scheme = scheme_of(example(name), schematic=schematic)
    found = names(written(sheets(scheme, BLOCK)))
    lanes = [lane for strip in scheme.strips for lane in strip.lanes]
    assert {mark.text for mark in scheme.order} <= found
    assert {str(track.text) for lane in lanes for track in lane.tracks.items} <= found
    assert LIST not in found


def test_every_sheet_is_a3_with_its_title_block_and_the_bytes_repeat():
    scheme = scheme_of(example("exempelby"))
    content = pdf(scheme, BLOCK)
    assert content == pdf(scheme, BLOCK)
    pages = PdfReader(io.BytesIO(content)).pages
    for number, page in enumerate(pages, 1):
        assert [round(side / 72 * 25.4) for side in page.mediabox.upper_right] == [420, 297]
        for text in ("UNREVIEWED DRAFT", "Ä2712", "Konnektion", f"Sheet {number} of {len(pages)}"):
            assert text in page.extract_text()


def test_what_no_scale_can_label_is_listed():
    heap = [{"km": "1+000", "name": f"Heap ő {n}"} for n in range(6)]
    text = page_texts(pdf(scheme_of(eurobalises(*heap, {"track": "Gone"})), BLOCK))[0]
    listed = text.partition(LIST)[2]
    assert all(f"Heap ő {n}, E, km 1+000" in listed for n in range(6))
    assert "7 has no place on a track." in listed


def test_many_parallel_tracks_go_on_several_sheets():
    profile = {"line": "Main", "speeds": [["1+000", 40]], "gradients": [["1+000", 0]]}
    data = eurobalises(*({"track": f"{n}", "km": "1+500"} for n in range(12)))
    data["tracks"] = [{"name": f"{n}"} | profile for n in range(12)]
    point = {"place": "Ab", "name": "1", "track": "0", "km": "1+200", "direction": "rising"}
    scheme = scheme_of(data | {"signal_points": [point]})
    found = sheets(scheme, BLOCK)
    assert (len(scheme.strips), len(found)) == (1, 3)
    assert all(sheet.used <= sheet.frames[-1].box.top < HEIGHT for sheet in found)


def test_a_part_and_the_changes():
    part = LineStretch("Main", 13500 * METRE, 14500 * METRE)
    found = written(sheets(scheme_of(revised(), hillared()), BLOCK, part))
    assert any(text.startswith("HT Hil 14+000") for text in found)
    assert "Moved from here" in found
    assert "109 BBG" not in found
