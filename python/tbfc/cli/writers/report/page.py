"""The template, filled in."""

import base64
import hashlib
from importlib.resources import files
from typing import Any, BinaryIO

from tbfc._api.links.findings import Findings
from tbfc._base.version import __version__
from tbfc.cli.writers.report.data import page_data
from tbfc.cli.writers.report.summary import CAUTION, found_sentences, read_sentences, source_name


def write_report(file: BinaryIO, found: Findings, fields: dict[str, Any]) -> None:
    """`fields` are those of ``--json``. The page runs our script alone, and may fetch nothing."""
    import jinja2  # Slow to import, and seldom needed.

    def text_of(name: str) -> str:
        return files(__package__).joinpath(name).read_text(encoding="utf-8")

    templates = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    script = "".join(map(text_of, ("elements.js", "charts.js", "groups.js")))
    page = templates.from_string(text_of("page.html")).render(
        fields,
        version=__version__,
        name=source_name(found),
        read=read_sentences(found),
        found=found_sentences(found, fields),
        caution=CAUTION,
        links=int(found.tally.real[0]),
        chance=int(found.tally.shuffled[0]) / found.tally.shuffles,
        accepted=len(found.links.first),
        data=page_data(found),
        style=text_of("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    file.write(page.encode())
