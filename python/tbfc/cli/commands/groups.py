"""``tbfc groups``."""

from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import click
import numpy as np

from tbfc._api.links.discoveries import check_shuffles
from tbfc._api.links.findings import Findings
from tbfc._api.links.groups import check_fdr, find_groups
from tbfc._api.links.table import link_table
from tbfc._base.errors import InputError, plural
from tbfc._graph.graph import contents_of
from tbfc._input.columns.arrow import arrow_numbers, arrow_table
from tbfc.cli.options.algorithms import checked_by
from tbfc.cli.options.common import json_option, note
from tbfc.cli.options.file_formats import FILE_FORMATS, choose_format, output_options
from tbfc.cli.options.linking import FORMATS, Setup, lag_options, run_options
from tbfc.cli.options.rows import ROWS, choose_limit, limit_options
from tbfc.cli.writers import rankings
from tbfc.cli.writers.cells import as_text
from tbfc.cli.writers.clock import Clock
from tbfc.cli.writers.networks import NETWORK_FORMATS, write_network
from tbfc.cli.writers.output import check_output, open_output
from tbfc.cli.writers.report.page import write_report
from tbfc.cli.writers.report.summary import CAUTION, found_sentences

#: The table names a group's members until they take this many characters.
_MEMBERS_WIDTH = 32


@click.command("groups")
@lag_options
@click.option("--report", metavar="FILE", help="Also write a page of HTML, with each group's rows.")
@click.option(
    "--evidence",
    metavar="FILE",
    help="Also write the rows behind all groups, as .csv, .jsonl or .parquet.",
)
@click.option(
    "--fdr",
    metavar="SHARE",
    type=float,
    default=0.05,
    callback=checked_by(check_fdr),
    help="The share of the accepted links that may be chance [default: 0.05].",
)
@click.option(
    "--shuffles",
    metavar="N",
    type=int,
    default=20,
    callback=checked_by(partial(check_shuffles, least=1)),
    help="How many shuffled logs the test rests on [default: 20].",
)
@limit_options(f"The strongest N groups [default: {ROWS} in a table, and otherwise all].")
@output_options(FORMATS)
@json_option
@run_options
def groups_command(
    report: str | None,
    evidence: str | None,
    fdr: float,
    shuffles: int,
    limit: int | None,
    every_row: bool,
    output: str | None,
    file_format: str | None,
    escape_formulas: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Find the groups of accounts that act together beyond chance, and who leads them.

    GraphML and GEXF hold all links beyond chance, with each account's group.

    \b
    Example:
      tbfc groups shares.csv.gz --report report.html
    """
    _check_outputs([output, report, evidence], options["files"])
    if output and file_format is None and Path(output).suffix.lower() in (".html", ".htm"):
        raise InputError(f"{output}: for the page of HTML, give --report and not --output")
    file_format = choose_format(file_format, output, FORMATS, as_json=as_json)
    evidence_format = _evidence_format(evidence)
    limit = choose_limit(limit, every_row, ROWS if file_format == "table" else None)
    if limit and file_format in NETWORK_FORMATS:
        raise InputError(f"--limit does not apply to {file_format}, which holds all groups")

    setup = Setup.read(**options)
    study = setup.study()
    found = find_groups(study, fdr, shuffles, setup.options["seed"], setup.options["progress"])
    fields = {"fdr": fdr, "shuffles": shuffles, **setup.fields()}

    # These come first, since whoever reads standard output may stop early.
    if report is not None:
        with open_output(report) as file:
            write_report(file, found, fields)
        note(f"the report is in {report}")
    if evidence is not None:
        with open_output(evidence) as file:
            _write_evidence(file, found, evidence_format, escape_formulas)
    with open_output(output) as file:
        table = found.groups[:limit]
        if file_format == "table":
            _write_text(file, found, fields, limit)
        elif file_format == "json":
            rankings.write_json(file, table, "groups", fields)
        elif file_format in NETWORK_FORMATS:
            write_network(file, file_format, link_table(study, found.links, found.tally), table)
        else:
            rankings.write_file(file, table, file_format, escape_formulas=escape_formulas)
    if file_format != "table" or output is not None:
        note(" ".join(found_sentences(found, fields)))


def _check_outputs(paths: list[str | None], inputs: tuple[str, ...]) -> None:
    seen = set()
    for path in paths:
        if path in ("", "-"):
            raise InputError(f"--report, --evidence and --output take a file's name, not {path!r}")
        check_output(path, inputs)
        if path is not None:
            if (place := Path(path).expanduser().resolve()) in seen:
                raise InputError(f"{path} is named for two outputs: give each its own file")
            seen.add(place)


def _evidence_format(path: str | None) -> str:
    try:
        return choose_format(None, path, FILE_FORMATS)
    except InputError:
        raise InputError(f"{path}: name the evidence .csv, .jsonl or .parquet") from None


def _write_evidence(file: BinaryIO, found: Findings, file_format: str, escape: bool) -> None:
    numbers = np.repeat(np.arange(len(found.groups)) + 1, np.diff(found.evidence_starts))
    columns = {"group": arrow_numbers(numbers), **found.study.evidence_columns(found.evidence)}
    rankings.write_file(file, arrow_table(columns), file_format, escape_formulas=escape)


def _write_text(file: BinaryIO, found: Findings, fields: dict[str, Any], limit: int | None) -> None:
    table, sentences = found.groups[:limit], found_sentences(found, fields)
    seeded = f"Tested against {plural(fields['shuffles'], 'shuffle')}, with seed {fields['seed']}."
    if not len(table):
        file.write("\n".join([*sentences, seeded, ""]).encode())
        return
    clock = Clock(contents_of(found.study.graph).timeline)
    columns = rankings.shown(
        table.select(["group", "size", "items", "occasions", "lag", "score", "leader"])
    )
    columns["lag"] = list(map(clock.length, table["lag"].to_pylist()))
    is_led = table["leader"].is_valid().to_pylist()
    columns["leader"] = [a if b else "-" for a, b in zip(columns["leader"], is_led, strict=True)]
    columns["members"] = [_some(as_text(row.values).to_pylist()) for row in table["members"]]
    if len(table) < len(found.groups):
        sentences.append(f"The table stops after {plural(len(table), 'group')}: --all shows all.")
    rankings.write_text(file, columns, [*sentences, seeded, CAUTION])


def _some(labels: list[str]) -> str:
    """
    >>> _some(["ann", "bob"]), _some(["x" * 20] * 5)
    ('ann, bob', 'xxxxxxxxxxxxxxxxxxxx and 4 more')
    """
    widths = np.cumsum([len(label) + 2 for label in labels])
    named = max(1, int(np.count_nonzero(widths <= _MEMBERS_WIDTH)))
    more = f" and {len(labels) - named:,} more" if len(labels) > named else ""
    return ", ".join(labels[:named]) + more
