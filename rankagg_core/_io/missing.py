"""The four policies for items that a ranking leaves out."""

from collections.abc import Callable

import numpy as np

from rankagg_core._model.ranking import Floats
from rankagg_core._support.errors import InputError
from rankagg_core._support.wording import counted, listed


def apply_policy(
    policy: str,
    items: list[str],
    ranks: Floats,
    counts: Floats,
    where: Callable[[int], str],
    notes: list[str],
) -> tuple[list[str], Floats]:
    """The items and ranks under the policy. Only `ignore` leaves any NaN."""
    unranked = np.isnan(ranks)
    if not unranked.any():
        return items, ranks
    per_row = unranked.sum(axis=1)
    entries = float(per_row @ counts)
    touched = (
        f"{entries:,.15g} unranked {'entry' if entries == 1 else 'entries'} in "
        f"{counted(float(counts[per_row > 0].sum()), 'ranking')}"
    )
    if policy == "error":
        row = int(per_row.astype(bool).argmax())
        raise InputError(
            f"{where(row)}: this ranking leaves out "
            f"{listed([items[i] for i in np.flatnonzero(unranked[row])])} ({touched} in all). "
            "Complete it, or set --missing to bottom, ignore or drop."
        )
    if policy == "ignore":
        notes.append(f"Ignored {touched}: only what a voter ranked counts (--missing ignore).")
        return items, ranks
    if policy == "bottom":
        notes.append(f"Put {touched} last, tied (--missing bottom; see also ignore and drop).")
        return items, np.nan_to_num(ranks, nan=np.inf)
    dropped = unranked.any(axis=0)
    if dropped.all():
        raise InputError(
            "--missing drop leaves nothing: no item is in every ranking. Use bottom or ignore."
        )
    labels = [items[i] for i in np.flatnonzero(dropped)]
    notes.append(
        f"Dropped {counted(len(labels), 'item')} for {touched} (--missing drop): {listed(labels)}."
    )
    return [items[i] for i in np.flatnonzero(~dropped)], ranks[:, ~dropped]
