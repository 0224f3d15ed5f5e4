"""The inner loop of local search.

Descending on the worst class cost stalls at once, as most moves leave it alone. The walk uses
a smooth stand-in, the augmented Lagrangian

    energy = pull × Σ cost + Σ max(cost − target, 0)² / (2 × softness),

whose targets follow the class multipliers α, so that the classes that bind end up level.
"""

import numpy as np

from rankagg_plugins._arrays import Array, Floats, Ints
from rankagg_plugins._kernel import kernel
from rankagg_plugins._search.incumbent import CLOSE
from rankagg_plugins._search.simplex import water_level


@kernel
def walk(
    entries: Array,
    pairs: bool,
    scale: Floats,
    order: Ints,
    raw: Floats,
    alpha: Floats,
    best_order: Ints,
    best: Floats,
    noise: Floats,
    seed: int,
    work: float,
    unit: float,
    heat: float,
    softness: float,
    learning: float,
    cap: float,
) -> float:
    """Move items until `work` is done, and return the work that it really took.

    `order` (n) with its unscaled costs `raw` (C) and `alpha` (C) is the walk's state. `best_order`
    with `best` (its worst and total cost) is the best place seen. Each turn takes one item and
    draws its new place by Boltzmann weights at temperature `heat`, using the Gumbel `noise`. For
    pair costs the item is inserted there; for position costs it trades places. With a `cap` above
    0, the walk lowers the total cost and every target is the cap.
    """
    n, _, classes = entries.shape
    excess, running, chosen = np.empty(classes), np.empty(classes), np.empty(classes)
    targets, widths = np.full(classes, cap), np.full(classes, 1 / softness)
    pull = 1.0 if cap > 0 else 0.0
    half = 0.5 / softness
    state, done, turn = seed, 0.0, 0
    while done < work:
        if cap <= 0 and turn % 4 == 0:
            for k in range(classes):
                excess[k] = scale[k] * raw[k] + softness * alpha[k]
            level = water_level(excess, widths)
            for k in range(classes):
                alpha[k] += learning * (max(excess[k] - level, 0.0) / softness - alpha[k])
                targets[k] = level - softness * alpha[k]
        turn += 1
        state = state * 6364136223846793005 + 1442695040888963407  # Knuth's; it wraps round.
        source = ((state >> 40) & 0xFFFFFF) * n >> 24
        draw = (state >> 16) & (len(noise) - 1)
        # Most looks are short. One in k goes k times as far, so that no barrier is final.
        daring = 1024.0 / (1 + ((state >> 30) & 1023))
        patience = (2 * unit + 6 * heat) * daring
        span = n if pairs else int(8 * daring)
        here = 0.0
        for k in range(classes):
            excess[k] = scale[k] * raw[k] - targets[k]
            here += max(excess[k], 0.0) ** 2 * half
        item, target, lowest, looked = order[source], source, here - heat * noise[draw], 0
        for side in (-1, 1):
            running[:] = 0.0
            place, last = source + side, min(max(source + side * span, 0), n - 1)
            while side * (last - place) >= 0:
                other, square, total = order[place], 0.0, 0.0
                if pairs:
                    for k in range(classes):
                        running[k] -= side * entries[item, other, k]
                else:
                    for k in range(classes):
                        running[k] = (
                            np.float64(entries[item, place, k]) - entries[item, source, k]
                        ) + (np.float64(entries[other, source, k]) - entries[other, place, k])
                for k in range(classes):
                    change = scale[k] * running[k]
                    total += change
                    square += max(excess[k] + change, 0.0) ** 2
                energy = square * half + pull * total
                looked += 1
                drawn = energy - heat * noise[(draw + looked) & (len(noise) - 1)]
                if drawn <= lowest:
                    target, lowest = place, drawn
                    for k in range(classes):
                        chosen[k] = running[k]
                if pairs and energy > here + patience:
                    break
                place += side
        done += 25 + 3 * classes + looked * (4 + 0.6 * classes)
        if target == source:
            continue
        if pairs:
            side = 1 if target > source else -1
            for place in range(source, target, side):
                order[place] = order[place + side]
        else:
            order[source] = order[target]
        order[target] = item
        worst = total = 0.0
        for k in range(classes):
            raw[k] += chosen[k]
            worst = max(worst, scale[k] * raw[k])
            total += scale[k] * raw[k]
        if worst < best[0] * (1 - CLOSE) or (
            worst <= best[0] * (1 + CLOSE) and total < best[1] * (1 - CLOSE)
        ):
            best[0], best[1] = worst, total
            for place in range(n):
                best_order[place] = order[place]
    return done
