"""A contest's results as Markdown, and whether the product met its aim."""

from tests.benchmarks.reporting import table

# The aim: no gap, no more trailers than spopt needs to miss only this share, and this share of its time.
NEARLY_FULL, TIME_SHARE = 0.005, 0.2
COSTS = ["Build s", "Solve s", "Peak MB", "Note"]


def full_coverage(contest, entries):
    def figures(plan):
        missed = f"{plan.missed_km2:.3g} km² ({plan.missed_km2 / contest.required_km2:.2%})"
        return [len(plan.trailers), "none" if plan.complete else missed, contest.gaps(plan), plan.after.holes]

    return _table(["Trailers", "Required ground missed", "Gaps", "Holes (β1)"], figures, entries)


def short_fleet(contest, entries):
    before = contest.survey.before
    header = ["Trailers", "Gained km²", "Holes (β1)"] + ["People gained"] * (before.people_uncovered is not None)

    def figures(plan):
        found = [len(plan.trailers), f"{before.uncovered_km2 - plan.after.uncovered_km2:,.1f}", plan.after.holes]
        if before.people_uncovered is not None:
            found.append(f"{before.people_uncovered - plan.after.people_uncovered:,.0f}")
        return found

    return _table(header, figures, entries)


def _table(header, figures, entries):
    rows = []
    for entry in sorted(entries, key=lambda entry: entry.planner):
        costs = [_shown(entry.build_s, 1), _shown(entry.solve_s, 1), _shown(entry.peak_mb, 0)]
        note = entry.note if entry.plan is None or entry.plan.legal else f"{entry.note} ILLEGAL SITES"
        rows.append(
            [entry.planner, entry.setting, *(figures(entry.plan) if entry.plan else [""] * len(header)), *costs, note]
        )
    return table(["Planner", "Setting", *header, *COSTS], rows)


def _shown(value, decimals):
    return "" if value is None else f"{value:,.{decimals}f}"


def rival_of(entries, required_km2):
    """The spopt plan with the fewest trailers of those that are nearly full, or else the fullest; None if none."""
    plans = [entry for entry in entries if entry.planner == "spopt" and entry.plan]
    if near := [entry for entry in plans if entry.plan.missed_km2 <= NEARLY_FULL * required_km2]:
        return min(near, key=lambda entry: (len(entry.plan.trailers), entry.seconds))
    return min(plans, key=lambda entry: entry.plan.missed_km2, default=None)


def aim(entries, required_km2):
    """A line for each effort, against the rival."""
    if not (rival := rival_of(entries, required_km2)):
        return "The aim was not judged, as there is no plan from spopt."
    if rival.plan.missed_km2 <= NEARLY_FULL * required_km2:
        lines = [f"spopt came within {NEARLY_FULL:.1%} of full coverage with {_result(rival)}.\n"]
    else:
        lines = [f"spopt did not come within {NEARLY_FULL:.1%} of full coverage. Its nearest was {_result(rival)}.\n"]
    for entry in entries:
        if entry.planner == "Trailer Plan":
            faults = {
                "a gap or an illegal site": not (entry.plan.complete and entry.plan.legal),
                "more trailers": len(entry.plan.trailers) > len(rival.plan.trailers),
                f"over {TIME_SHARE:.0%} of the time": entry.seconds > TIME_SHARE * rival.seconds,
            }
            found = ", ".join(fault for fault, present in faults.items() if present)
            verdict = f"**not met**: {found}" if found else "**met**"
            lines.append(
                f"- At `{entry.setting}`, {_result(entry)}, {entry.seconds / rival.seconds:.0%} of that time. "
                f"The aim is {verdict}."
            )
    return "\n".join(lines)


def _result(entry):
    split = "" if entry.build_s is None else f" ({entry.build_s:.1f} s of it to build the model)"
    return f"{len(entry.plan.trailers)} trailers in {entry.seconds:.1f} s{split}"
