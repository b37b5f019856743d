"""An imported table as the report shows it: every row, and every change that the user made."""

from collections.abc import Mapping

from app.core.pages.page import Column, Fact, Table
from app.core.tables.cells import cell_text
from app.core.tables.table import DataTable
from app.text import listed


def source_facts(table: DataTable, what: str, role_names: dict[str, str]) -> list[Fact]:
    source = table.source
    labels = [what, *["Stacked under it"] * len(source.stacked), f"Joined on {' + '.join(source.joined_on)}"]
    facts = [
        Fact(label, part.label or "typed in", note=f"SHA-256 {part.sha256}" if part.sha256 else "")
        for label, part in zip(labels, source.every, strict=False)
    ]
    facts += [Fact("Only the rows with", str(row_filter)) for row_filter in table.only]
    facts += [Fact(table.explain(path).label, "yes") for path in ("approximate", "fill_down") if table.get(path)]
    facts += [Fact(f"Unit of “{header}”", unit) for header, unit in table.units.items()]
    return facts + [
        Fact(f"Column: {role_names.get(key, key)}", " + ".join(chosen)) for key, chosen in table.roles.items()
    ]


def reading_sentence(table: DataTable, role_words: Mapping[str, str]) -> str:
    """Which columns were taken for what, in the order of `role_words`."""
    columns = [
        f"{words} from {' + '.join(f'“{header}”' for header in table.role(role))}"
        for role, words in role_words.items()
        if table.role(role)
    ]
    sources = listed(part.label for part in table.source.every) or "the typed table"
    filters = f", in the rows with {'; '.join(map(str, table.only))}" if table.only else ""
    return f"Read from {sources}: {listed(columns, 20) or 'its rows'}{filters}."


def input_tables(table: DataTable, title: str) -> list[Table]:
    columns = [
        Column(
            "Row", [*table.cells.rows, *map(table.row_label, range(len(table.cells.rows), table.length))], style="year"
        )
    ]
    ungrouped = {*table.role("year"), *table.role("date"), *table.role("id")}
    columns += [
        Column(header, table.column(header), style="year" if header in ungrouped else "auto")
        for header in table.headers
    ]
    if table.omissions or table.only:
        reasons = dict.fromkeys(set(table.record_rows()) - set(table.kept_rows()), "by the filter")
        reasons |= {omission.row: omission.reason for omission in table.omissions}
        columns.insert(1, Column("Left out", [reasons.get(row, "") for row in range(table.length)]))
    tables = [Table(title, columns, note=f"From {table.source.label}, with any corrections.", is_input=True)]
    if changes := table.corrections:
        columns = [
            Column("Cell", [table.address(change.row, change.column) for change in changes]),
            Column("Column", [change.column for change in changes]),
            Column("In the file", [cell_text(table.original(change.row, change.column)) for change in changes]),
            Column("Corrected to", [cell_text(change.value) for change in changes]),
        ]
        tables.append(Table(f"{title}: corrections", columns))
    return tables
