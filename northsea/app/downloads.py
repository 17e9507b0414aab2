"""The scenario files behind an answer, with all that the command line needs to repeat it."""

import io
import zipfile
from pathlib import Path

import tomli_w

from northsea.app.answers import Answer
from northsea.inputs.bundled import bundled_data_sets
from northsea.inputs.scenarios.writing import own_keys


def scenario_files(answer: Answer) -> bytes:
    """A zip archive: a file for each scenario, the command, and any uploaded workbook."""
    content, workbook = io.BytesIO(), answer.question.option.library.workbook
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for each in answer.scenarios:
            keys = own_keys(each.scenario)
            if workbook is None:
                keys["data"] = _from_anywhere(keys["data"])
            archive.writestr(each.source, tomli_w.dumps(keys))
        if workbook is not None:
            archive.writestr(answer.scenarios[0].scenario.data, workbook)
        archive.writestr("command.txt", f"{answer.document.values['command']}\n")
    return content.getvalue()


def _from_anywhere(data: str) -> str:
    place = Path(data).resolve()
    names = {path: name for name, path in bundled_data_sets().items()}
    return data if data in names.values() else names.get(place, place.as_posix())
