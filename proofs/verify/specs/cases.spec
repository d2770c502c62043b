@contract
def check_cases(instance, root, edges, cases, work, *, x: list[int]):
    requires(exist(instance, edges))
    ensures(implies(
        in_root(x, root), cases.bound is not None and profit_on(instance, edges, x) <= cases.bound
    ))
    with loop("[(e, instance") as i:
        invariant(numbered(so_far), left(so_far, x) == profit_on(instance, edges[:i], x))


def awaits(x: list[int], sibling: OpenSubproblem, added: list[Constraint], decided: Decided) -> bool:
    return (
        sibling.rows <= len(added)
        and sibling.decisions <= len(decided)
        and obeys_first(x, added, sibling.rows)
        and agrees_first(x, decided, sibling.decisions)
        and (obeys(x, sibling.premise) if isinstance(sibling.premise, Constraint) else sibling.premise not in x)
    )


@contract
def refute(root, goal, steps, work, *, x: list[int]):
    ensures(not (in_root(x, root) and obeys(x, goal)))
    # The set is in the present case, or else in the waiting case `mine` at position `home`.
    refuting = in_root(x, root) and obeys(x, goal)
    present = True
    home = 0
    mine = OpenSubproblem(0, 0, 0)
    with loop("for place"):
        invariant(all(waiting[k].rows >= 0 for k in range(len(waiting))))
        invariant(implies(finished, not waiting))
        invariant(implies(refuting and present, not finished and in_case(x, root, added, decided)))
        invariant(implies(
            refuting and not present,
            0 <= home < len(waiting)
            and waiting[home] == mine
            and awaits(x, mine, added, decided)
            and all(
                waiting[k].rows >= mine.rows and waiting[k].decisions >= mine.decisions
                for k in range(home, len(waiting))
            ),
        ))
    with before("decided.setdefault(step"):
        if present and step not in x:
            present, home, mine = False, len(waiting) - 1, waiting[len(waiting) - 1]
    with before("added.append(Constraint("):
        if present and obeys(x, linear):
            present, home, mine = False, len(waiting) - 1, waiting[len(waiting) - 1]
    with loop("for e, state"):
        invariant(implies(refuting and present, agrees_first(x, decided, len(decided))))
        invariant(implies(refuting and not present, awaits(x, mine, added, decided)))
    with loop("while len(decided)"):
        invariant(implies(refuting, awaits(x, mine, added, decided)))
    with after("while len(decided)"):
        present = home == len(waiting)


@contract
def forced(aggregate, edges, place, *, x: list[int]):
    ensures(implies(satisfies(x, aggregate), all(agrees(x, e, state) for e, state in returned)))
    with loop("for e"):
        invariant(implies(satisfies(x, aggregate), all(agrees(x, f, state) for f, state in states)))
    with before("states.append"):
        others = aggregate.coefficients.items()
        assert (e, coefficient) in others
        others.remove((e, coefficient))
        at_least_least(others, x)


@contract
def check_closed(root, added, decided, step, place, work, *, x: list[int]):
    ensures(not in_case(x, root, added, decided))
    with after("aggregate ="):
        at_least_least(aggregate.coefficients.items(), x)
