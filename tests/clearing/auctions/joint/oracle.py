"""The tie rules taken word for word, with a variable per bid, in exact fractions. Only for tiny auctions."""

from fractions import Fraction


def maximise(goal, rows):
    """The greatest goal · x over x ≥ 0 with row · x ≤ bound for each (row, bound): the simplex method, Bland's rule."""
    width = len(goal)
    # The last variable is a slack common to all rows; bringing it to 0 finds a first feasible point.
    table = [[*map(Fraction, row), Fraction(-1), Fraction(bound)] for row, bound in rows]
    table += [[*(-Fraction(gain) for gain in goal), 0, 0], [*[0] * width, 1, 0]]
    outside, inside = list(range(width + 1)), list(range(width + 1, width + 1 + len(rows)))

    def pivot(r, c):
        factor, table[r][c] = table[r][c], Fraction(1)
        table[r] = [value / factor for value in table[r]]
        for other, line in enumerate(table):
            if other != r and line[c]:
                factor, line[c] = line[c], 0
                table[other] = [
                    value - factor * own if own else value for value, own in zip(line, table[r], strict=True)
                ]
        inside[r], outside[c] = outside[c], inside[r]

    def improve(objective, barred):
        while columns := [c for c, name in enumerate(outside) if table[objective][c] < 0 and name != barred]:
            c = min(columns, key=outside.__getitem__)
            candidates = [r for r in range(len(rows)) if table[r][c] > 0]
            pivot(min(candidates, key=lambda r: (table[r][-1] / table[r][c], inside[r] != width, inside[r])), c)

    worst = min(range(len(rows)), key=lambda r: table[r][-1])
    if table[worst][-1] < 0:
        pivot(worst, width)
        improve(-1, None)
        assert width in outside, "infeasible"
    improve(-2, width)
    return table[-2][-1]


def unit(index, width, value=1):
    return [value * (index == other) for other in range(width)]


def at_least(row, bound):
    return [-value for value in row], -bound


def clear(bids, directions, constraints):
    """`constraints` are ({direction: load}, capacity). Returns the unrounded MW and prices by direction."""
    count = len(bids)
    rows = [([loads[bid.direction] for bid in bids], capacity) for loads, capacity in constraints]
    contested = [
        constraint
        for constraint, (row, capacity) in zip(constraints, rows, strict=True)
        if sum(load * bid.mw for load, bid in zip(row, bids, strict=True)) > capacity
    ]
    rows += [(unit(index, count), bid.mw) for index, bid in enumerate(bids)]
    value = maximise([bid.price for bid in bids], rows)
    accepted = _most_even([*rows, at_least([bid.price for bid in bids], value)], count)
    mw = {each: sum(accepted[i] for i, bid in enumerate(bids) if bid.direction == each) for each in directions}

    # The dual: a shadow price per contested constraint and a surplus per bid, together worth no more than the bids.
    price = {each: [loads[each] for loads, _ in contested] for each in directions}
    rows = [at_least(price[bid.direction] + unit(i, count), bid.price) for i, bid in enumerate(bids)]
    rows.append(([capacity for _, capacity in contested] + [bid.mw for bid in bids], value))
    income = [sum(loads[each] * mw[each] for each in directions) for loads, _ in contested] + [0] * count
    rows.append(at_least(income, maximise(income, rows)))
    prices = {}
    for each in sorted(directions):
        prices[each] = -maximise([-load for load in price[each]] + [0] * count, rows)
        rows.append((price[each] + [0] * count, prices[each]))
    return mw, prices


def _most_even(rows, count):
    accepted = {}
    while rising := [index for index in range(count) if index not in accepted]:
        above_level = [([*unit(index, count, -1), 1], 0) for index in rising]
        level = maximise(unit(count, count + 1), [([*row, 0], bound) for row, bound in rows] + above_level)
        rows = rows + [at_least(unit(index, count), level) for index in rising]
        accepted |= {index: level for index in rising if maximise(unit(index, count), rows) == level}
    return accepted
