"""What the layouts with a row per voter share: names, classes and counts."""

from collections import Counter
from collections.abc import Sequence

from rankagg_core._interfaces.reading.raw import RawRankings
from rankagg_core._io.table.table import Table
from rankagg_core._io.table.words import Role
from rankagg_core._model.ranking import Floats
from rankagg_core._support.labels import fold
from rankagg_core._support.wording import listed


def voter_rankings(
    table: Table,
    columns: Sequence[int],
    items: Sequence[str],
    ranks: Floats,
    reading: str,
    notes: Sequence[str],
    *,
    declared: bool,
) -> RawRankings:
    """The rankings that `columns` gave, with what the other columns say about each."""
    body = table.body
    label = grouped_column(table) if table.options.groups else None
    label = label_column(table, Role.VOTER, columns) if label is None else label
    counting = [c for c in table.with_role(Role.COUNT, among=table.numeric) if c not in columns]
    count = counting[0] if counting else None
    voters = None if label is None else body.column(label)
    classes = None if table.class_column is None else body.column(table.class_column)
    if voters and label is not None and not body.is_distinct(label):
        pairs = zip(voters.texts(), (classes or voters).texts(), strict=True)
        if again := [voter for (voter, _), uses in Counter(pairs).items() if voter and uses > 1]:
            notes = [*notes, f"counted every row of voters who have several: {listed(again)}."]
    return RawRankings(
        name=body.name,
        items=items,
        declared=declared,
        ranks=ranks,
        counts=table.counts(count),
        classes=classes,
        voters=voters,
        where=body.where,
        notes=table.report(reading, [*columns, label], count, notes),
    )


def label_column(table: Table, role: Role, taken: Sequence[int]) -> int | None:
    """The column that names each row's voter or item, if there is one."""
    used, filled = set(taken), table.body.filled
    free = [c for c in table.columns if c not in used and filled[c]]
    words = [c for c in table.textual if c not in used and filled[c] == len(table.body)]
    unnamed = [c for c in free[:1] if not table.headings[c].name]
    choices = [
        *table.with_role(role, among=words),
        *table.with_role(Role.NAME, among=words),
        *table.with_role(role, among=free),
        *filter(table.body.is_distinct, table.with_role(None, Role.ITEM, Role.VOTER, among=words)),
        *table.with_role(Role.NAME, among=free),
        *unnamed,
    ]
    if role is Role.ITEM:
        choices += [c for c in table.textual if c not in used]
    return choices[0] if choices else None


def group_members(table: Table) -> set[str]:
    """The voters that `--group` names, folded."""
    return {fold(voter) for group in (table.options.groups or {}).values() for voter in group}


def grouped_column(table: Table) -> int | None:
    """The column that has most of the voters that `--group` names, if any has them."""
    members = group_members(table)
    columns = [*table.with_role(Role.VOTER, Role.NAME), *table.textual]
    hits = [len(members & set(map(fold, table.body.column(c).names))) for c in columns]
    return columns[hits.index(max(hits))] if any(hits) else None
