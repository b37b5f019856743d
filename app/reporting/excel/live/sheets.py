"""The sheets of the live calculation: the parameters, the other inputs, and the lines that follow from them."""

from __future__ import annotations

from dataclasses import replace

from app.core.pages.page import Column, Page, Table, Value
from app.core.values.parameters import Parameter
from app.models.options.ratio_names import NO_RATIO
from app.reporting.excel.formulas import SHARED
from app.reporting.excel.live.ledger import INPUTS, LINES, PARAMETERS, Ledger, LedgerLine, cells_in
from app.study.evaluation import Evaluation

INPUT_FILL = 0
CHANGES = f"{{{SHARED}changes.count.0}}"
_WATCHED = f"{SHARED}watched"
_MOST_WATCHED = 150  # A fixed number that rests on more inputs is withdrawn when any input changes.
_CHANGED = "IF({@value}={@exported},0,1)"
_LIVE, _FIXED = "live", "fixed"
_WITHDRAWN, _WRONG, _FOLLOWS = "OUT OF DATE", "WRONG", "NO RESULT"


def _cell(row: int) -> str:
    return f"{{{PARAMETERS}.point.{row}}}"


def parameters_page(page: Page, ledger: Ledger) -> Page:
    table, *others = page.tables
    cells = [_cell(row) for row in range(table.length)]
    formulas = [formula.text if (formula := ledger.parameters.get(cell)) else "" for cell in cells]
    fills = [INPUT_FILL if cell in ledger.parameters and not ledger.parameters[cell] else None for cell in cells]
    columns = [
        replace(column, formula=formulas, fills=fills, style="changing") if column.key == "point" else column
        for column in table.columns
    ]
    note = "The blue point values are inputs: change one, and the sheet “Calculation” follows. The others are live."
    return replace(page, tables=[replace(table, columns=columns, key=PARAMETERS, note=note), *others])


def input_pages(evaluation: Evaluation, ledger: Ledger) -> list[Page]:
    inputs, values = ledger.inputs, [cell.value for cell in ledger.inputs]
    typed = [
        Column("Item", [cell.name.owner for cell in inputs]),
        Column("Input", [cell.name.label for cell in inputs]),
        Column("Value", values, key="value", style="changing", fills=[INPUT_FILL] * len(inputs)),
        Column("Unit", [cell.name.unit for cell in inputs]),
        Column("As given", [cell.given for cell in inputs]),
        Column("As exported", values, key="exported", style="changing"),
        Column("Changed", [0.0] * len(inputs), key="changed", formula=_CHANGED, check=True),
        Column("Source", [cell.source for cell in inputs]),
    ]
    parameters: list[Parameter] = list(evaluation.study.parameters)
    points = [evaluation.parameters[parameter.id].point for parameter in parameters]
    now = ["" if point is None else _cell(row) for row, point in enumerate(points)]
    watched = [
        Column("Parameter", [parameter.name for parameter in parameters]),
        Column("Unit", [parameter.unit for parameter in parameters]),
        Column("Now", points, key="value", style="changing", formula=now, check=True),
        Column("As exported", points, key="exported", style="changing"),
        # A formula may differ from the program in its last digits.
        Column(
            "Changed",
            [0.0] * len(points),
            key="changed",
            formula="IFERROR(IF(ABS({@value}-{@exported})<=1E-9*ABS({@exported}),0,1),1)",
            check=True,
        ),
    ]
    count = f"SUM({{{INPUTS}.changed}})" + f"+SUM({{{_WATCHED}.changed}})" * bool(parameters)
    note = "Change them on the sheet “Parameters”. This table only tells which were changed."
    about = (
        "Change a blue cell here or on the sheet “Parameters”, and the sheet “Calculation” follows. An uncertain value "
        "stands at its point value, and a percentage as a fraction. The discount rate is in percent."
    )
    changes = Column("Values changed", [0.0], key="count", formula=count, check=True)
    tables = [Table("Inputs and parameters", [changes], f"{SHARED}changes")]
    tables += [Table("Parameters", watched, _WATCHED, note)] if parameters else []
    return [
        Page("Inputs", "The other values that you can change", tables=[Table("Inputs", typed, INPUTS, about)]),
        Page("Changes made", "What was changed in this workbook since it was exported", tables=tables),
    ]


def _formula(line: LedgerLine, ledger: Ledger) -> str:
    if not line.dependencies:
        return line.term.text
    cells = ledger.inputs_under(line.dependencies)
    if cells is None or len(cells) > _MOST_WATCHED:
        return f"IF({CHANGES}=0,{{@exported}},NA())"
    flags = [
        cell.replace(f"{PARAMETERS}.point", f"{_WATCHED}.changed").replace(".value.", ".changed.") for cell in cells
    ]
    return f"IF({'+'.join(flags)}=0,{{@exported}},NA())" if flags else "{@exported}"


def _state(line: LedgerLine) -> str:
    if line.dependencies:
        return f'IF(ISERROR({{@value}}),"{_WITHDRAWN}","{_FIXED}")'
    wrong = f'"{_FOLLOWS}"'
    if line.fault and (cells := sorted(cells_in([line.term]))):
        # The fault is this line's own only if all that it reads has a value.
        wrong = f'IF(COUNT({",".join(cells)})={len(cells)},"{_WRONG}",{wrong})'
    return f'IF(ISERROR({{@value}}),{wrong},"{_LIVE}")'


def _note(line: LedgerLine) -> str:
    return f"Fixed: {line.reason}." if line.dependencies else f"Wrong if {line.fault}." if line.fault else ""


def calculation_page(ledger: Ledger) -> Page:
    lines = ledger.lines
    values: list[Value] = [NO_RATIO if line.is_blank else line.term.value for line in lines]
    formulas = [_formula(line, ledger) for line in lines]
    columns = [
        Column("Case", [line.case for line in lines]),
        Column("Item", [line.name.owner for line in lines]),
        Column("Quantity", [line.name.label for line in lines]),
        Column("Value", values, key="value", style="changing", formula=formulas, check=True),
        Column("As exported", values, key="exported", style="changing"),
        Column("Unit", [line.name.unit for line in lines]),
        Column(
            "State: live, fixed, or why it has no value",
            [_FIXED if line.dependencies else _LIVE for line in lines],
            formula=[_state(line) for line in lines],
        ),
        Column("Note", [_note(line) for line in lines]),
    ]
    about = (
        "The study as it stands comes first. Each option and design then has only the lines that it changes. A fixed "
        "number is one that only KeelRisk can compute. If you change an input that it rests on, it becomes #N/A, and "
        "so does every result that needs it. The same happens after a fork that does not add up to 1. The column "
        "State says where it began. Bands, F-N curves, individual risks, verdicts and sets of options are not live."
    )
    subtitle = "Live formulas from the inputs to the expected losses, GCAF and NCAF"
    return Page("Calculation", subtitle, tables=[Table("Calculation", columns, LINES, about)])
