"""An imported table as the report shows it: every row, and every change that the user made."""

from app.core.description import Column, Fact, Problem, Table
from app.core.tables.cells import cell_text
from app.core.tables.table import DataTable


def source_facts(table: DataTable, what: str, role_names: dict[str, str]) -> list[Fact]:
    digest = f"SHA-256 {table.source.sha256}" if table.source.sha256 else ""
    facts = [Fact(what, table.source.label or "typed in", note=digest)]
    return facts + [
        Fact(f"Column: {role_names.get(key, key)}", " + ".join(chosen)) for key, chosen in table.roles.items()
    ]


def source_problems(table: DataTable) -> list[Problem]:
    return [Problem("warning", f"{table.source.label}: {note}") for note in table.source.notes]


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
    if table.omissions:
        reasons = {one.row: one.reason for one in table.omissions}
        columns.insert(1, Column("Left out", [reasons.get(row, "") for row in range(table.length)]))
    tables = [Table(title, columns, note=f"From {table.source.label}, with any corrections.", is_input=True)]
    if changes := table.corrections:
        columns = [
            Column("Cell", [table.address(one.row, one.column) for one in changes]),
            Column("Column", [one.column for one in changes]),
            Column("In the file", [cell_text(table.original(one.row, one.column)) for one in changes]),
            Column("Corrected to", [cell_text(one.value) for one in changes]),
        ]
        tables.append(Table(f"{title}: corrections", columns))
    return tables
