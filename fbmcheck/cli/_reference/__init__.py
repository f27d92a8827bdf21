"""`fbmcheck reference`: any reference quantity on a grid of arguments, and the proofs."""

from __future__ import annotations

import os
import sys
from typing import Annotated

import typer

from fbmcheck._files import check_writable, write_text
from fbmcheck.cli._options import Param
from fbmcheck.errors import InputError

_FILE_HELP = "Write {} to FILE, or with - to standard output."


def command(
    context: typer.Context,
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[QUANTITY] [--NAME VALUES]...")
    ] = None,
    param: Param = None,
    dps: Annotated[
        int | None, typer.Option(metavar="D", help="Correct significant digits; 50 by default.")
    ] = None,
    csv: Annotated[str | None, typer.Option(metavar="FILE", help=_FILE_HELP.format("CSV"))] = None,
    json: Annotated[
        str | None, typer.Option(metavar="FILE", help=_FILE_HELP.format("JSON"))
    ] = None,
    explain: Annotated[
        bool, typer.Option("--help", help="Show this message, or the quantity's, and exit.")
    ] = False,
) -> int:
    """Print or export a reference quantity, or prove an embedding non-negative.

    With no QUANTITY, list them. Each of its arguments is a flag that takes a value, a list 0.1,0.7
    or a range FIRST:LAST[:STEP]; every combination is computed. Decimals are read exactly.

    \b
      fbmcheck reference fgn-autocovariance --lag 0:10 --hurst 0.3,0.7 --csv gamma.csv
      fbmcheck reference prove-embedding --process fgn --hurst 0.95 --n 1024
      fbmcheck reference prove-nonnegative --autocovariance 1,0.6,-0.6,0

    A proof exits with 0 if proved, 1 if disproved and 3 if undecided. Wrong usage exits with 2.
    """
    if explain and not words:
        print(context.get_help())
        return 0
    from fbmcheck.cli._reference import export, quantities

    if not words:
        if param or dps is not None or csv or json:
            raise InputError("name a quantity; `fbmcheck reference` alone lists them")
        print(quantities.listing())
        return 0
    quantity = quantities.named(words[0])
    if explain:
        print(quantity.manual())
        return 0
    targets = [path for path in (csv, json) if path is not None]
    if len({os.path.realpath(path) for path in targets}) < len(targets):
        raise InputError("--csv and --json name the same place: give each its own")
    values = [word.split("=", 1)[-1] for word in (*words[1:], *(param or ()))]
    for path in targets:
        if path != "-":
            check_writable(path, values)

    digits = quantity.digits(dps)
    calls = quantity.calls(words[1:], param)
    results = [quantity.evaluate(call, digits) for call in calls]
    table = export.Table.of([call.labels for call in calls], results, digits)
    for target, render in ((csv, table.csv), (json, lambda: table.json(quantity.name, digits))):
        if target == "-":
            sys.stdout.write(render())
        elif target is not None:
            write_text(target, render())
    if not targets or ("-" not in targets and export.has_proof(results)):
        print(table.text())
    return export.exit_code(results)


# The flags depend on the quantity, so the parser must hand them over as words.
command.__dict__["context_settings"] = {"ignore_unknown_options": True}
