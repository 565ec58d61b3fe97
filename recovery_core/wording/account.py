"""One account of a plan, or of a survey before any plan. The screen, the terminal and the downloads all lay it out."""

from __future__ import annotations

from dataclasses import dataclass, replace

from recovery_core.plan import Plan
from recovery_core.wording import model, on_air, service, verdict
from recovery_core.wording.figures import Grid, counted, percent, resources, target_percent
from recovery_core.wording.tally import Amounts, Job, ground_tally, people_tally
from recovery_core.wording.verdict import Tone

_STAGES = ("Before the disaster", "Now", "With the plan")
_CAUSES: dict[str, str] = {
    "more_trailers": "More trailers would cover it",
    "edge_of_reach": "Slivers at the edge of reach, a trailer each",
    "no_backhaul": "Lacks only backhaul",
    "no_room": "Covered, but the trailers have no room",
    "cut_off": "Cut off: no open road leads near it",
}
ENDED_EARLY = "The search ended early, so a longer one may do better."
_HOLES = "A hole is a gap that coverage surrounds. Ground can be uncovered where there is no hole."


@dataclass(frozen=True, kw_only=True)
class Account:
    """What to say, in the order to say it. An empty text, or a table with no rows, is left out.

    Attributes:
        alerts: What makes the plan unfit to use, a crew in danger first. They go before all else.
        tone: The colour of the headline. It is "good" only if the planner's own aim is met.
        headline: A few words.
        basis: A few words on the model, to stand beside the headline.
        lead: What the plan achieves, in people where they are known and in ground.
        gist: The same in one sentence with no share, for a screen that shows the headline and the figures beside it.
        restored: The share of the gap that the plan restores, in which a target is set; empty with no plan.
        restored_of: What that is a share of.
        priorities: How many priority places are served, which are dark, and what serving them costs.
        cautions: Sites and routes that need care.
        stages: People and ground before the disaster, now, and with the plan.
        remains: What stays uncovered, by cause. The rows add up to the last, as printed.
        priority_places: Each priority place, with the mast that serves it, or why it is dark.
        places_left: The towns and villages that stay without service.
        loads: Which trailers are full, or how busy the busiest is.
        short_of: What one more trailer, terminal, generator or crew would add, a sentence each.
        backhaul: How the masts get their backhaul, or that it is assumed; and what the repairs take.
        hangs_on: For each mast that feeds others, who goes dark if it fails.
        outlook: Who is without service now, in 12 hours and in 24, as batteries run out.
        running_out: The stations on battery, in the order in which they run out.
        never_covered: How much of that never had coverage.
        notes: Why a target is missed, the fewest trailers possible, and whether the search ended early.
        firmness: Over terrain, how far the figures move with the signal.
        caveat: The model, and what it leaves out.
        details: β0 and β1, which say little of how much is covered, and so never lead.
        details_note: How to read them.
    """

    alerts: tuple[str, ...]
    tone: Tone
    headline: str
    basis: str
    lead: str
    gist: str
    restored: str
    restored_of: str
    priorities: str
    cautions: tuple[str, ...]
    stages: Grid
    remains: Grid
    priority_places: Grid
    places_left: Grid
    loads: str
    short_of: tuple[str, ...]
    backhaul: str
    hangs_on: Grid
    outlook: str
    running_out: Grid
    never_covered: str
    notes: tuple[str, ...]
    firmness: str
    caveat: str
    details: Grid
    details_note: str


def account(job: Job, *, miles: bool = False) -> Account:
    """The account of a `Plan`, or of a `Survey`."""
    ground = ground_tally(job, miles=miles)
    people = people_tally(job)
    plan = job if isinstance(job, Plan) else None
    tone, headline = verdict.verdict(plan) if plan else _state(ground, people)
    return Account(
        alerts=(*verdict.alerts(plan), *on_air.off_air_alerts(plan, miles=miles)) if plan else (),
        tone=tone,
        headline=headline,
        basis=job.traits.basis_of_success if tone == "good" else job.traits.basis,
        lead=_lead(plan, ground, people) if plan else _gap(job, ground, people),
        gist=_gist(plan, ground, people) if plan else _gap(job, ground, people),
        restored=verdict.restored(plan) if plan and plan.before.uncovered_km2 else "",
        restored_of="of the people in the gap" if job.before.people_uncovered else "of the ground in the gap",
        priorities=_priorities(job, miles),
        cautions=(*verdict.cautions(plan), *on_air.battery_cautions(plan)) if plan else (),
        stages=_stages(ground, people),
        remains=_remains(plan, ground, people) if plan else Grid(),
        priority_places=service.priorities_grid(job.priorities),
        places_left=service.places_left_grid(plan) if plan else Grid(),
        loads=service.loads_sentence(plan) if plan else "",
        short_of=service.shortages(plan, miles=miles) if plan else (),
        backhaul=f"{on_air.backhaul_sentence(plan)} {on_air.remedies_sentence(plan)}".strip() if plan else "",
        hangs_on=on_air.feeders_grid(plan, miles=miles) if plan else Grid(),
        outlook=on_air.outlook_sentence(job.outlook, planned=plan is not None, miles=miles),
        running_out=on_air.outlook_grid(job.outlook, miles=miles),
        never_covered=_never_covered(ground, people, planned=plan is not None),
        notes=tuple(_notes(plan)) if plan else (),
        firmness=model.firmness(job),
        caveat=model.caveat(job, miles=miles),
        details=_details(job),
        details_note=" ".join([_HOLES, *(_remaining_holes(plan) if plan else [])]),
    )


def _persons(figure: str) -> str:
    return f"{figure} {'person' if figure in ('1', 'under 1') else 'people'}"


def _state(ground: Amounts, people: Amounts | None) -> verdict.Verdict:
    """The headline before any plan, which is never good, as no aim has been met."""
    if not ground.uncovered[1]:
        return verdict.Verdict("neutral", "No gap: the area is covered")
    lacking = _persons(people.text(people.uncovered[1])) if people and people.uncovered[1] else ""
    return verdict.Verdict("neutral", f"{lacking or ground.text(ground.uncovered[1])} without coverage")


def _gap(job: Job, ground: Amounts, people: Amounts | None) -> str:
    predicted = job.traits.predicted
    if not ground.uncovered[1]:
        return f"The working stations {'are predicted to cover' if predicted else 'cover'} the whole area."
    size = f"{ground.text(ground.uncovered[1])} of the area's {ground.text(ground.total)}"
    living = f", with {_persons(people.text(people.uncovered[1]))} in it" if people else ""
    return f"The {'predicted ' if predicted else ''}gap is {size}{living}."


def _lead(plan: Plan, ground: Amounts, people: Amounts | None) -> str:
    """Who is left comes first: unlike a share of the gap, that means the same on every day of an incident."""
    said = [_achieved(plan, ground, people)]
    if people and people.uncovered[-1] and people.uncovered[-1] != people.uncovered[1]:
        said.insert(0, f"Still without service: {_persons(people.text(people.uncovered[-1]))}.")
    if plan.finished:
        done = counted(len(plan.finished), "repair")
        said.append(f"With the {done} finished in this shift, that makes {verdict.restored(plan)}.")
    return " ".join(said)


def _restore(plan: Plan) -> str:
    """Such as "4 trailers are predicted to restore coverage"."""
    several = len(plan.trailers) + len(plan.repairs) > 1
    verb = "restore" if several else "restores"
    if plan.traits.predicted:
        verb = f"{'are' if several else 'is'} predicted to restore"
    return f"{resources(plan)} {verb} coverage"


def _gist(plan: Plan, ground: Amounts, people: Amounts | None) -> str:
    if not (plan.before.uncovered_km2 and (plan.trailers or plan.repairs)):
        return _achieved(plan, ground, people)
    counted_in = "" if plan.legal else ", counting the sites that may not be used"
    if people and people.uncovered[1]:
        _, lacking, still = people.uncovered
        left = f"{people.text(still)} {'stays' if people.text(still) == '1' else 'stay'}" if still else "nobody stays"
        return f"{_restore(plan)} to {_persons(people.between(lacking, still))}{counted_in}; {left} without service."
    _, gap, still = ground.uncovered
    left = ground.text(still) if still else "nothing"
    return f"{_restore(plan)} to {ground.between(gap, still)}{counted_in}; {left} stays uncovered."


def _achieved(plan: Plan, ground: Amounts, people: Amounts | None) -> str:
    count = len(plan.trailers) + len(plan.repairs)
    if not plan.before.uncovered_km2:
        return f"No trailer is needed. {_gap(plan, ground, people)}"
    if not count:
        return f"No trailer is planned. {_gap(plan, ground, people)}"
    _, gap, left = ground.uncovered
    share = verdict.restored(replace(plan, start=None))
    gained = f"{ground.between(gap, left)} of the gap's {ground.text(gap)}"
    if people and people.uncovered[1]:
        _, lacking, lacking_still = people.uncovered
        gained = (
            f"{people.between(lacking, lacking_still)} of the {_persons(people.text(lacking))} without it "
            f"({share}), and to {gained} ({percent(1 - left / gap, short_of_all=left > 0)})"
        )
    else:
        gained += f" ({share}){'. Nobody lives in the gap' if people else ''}"
    counted_in = "" if plan.legal else " This counts the sites that may not be used."
    return f"{_restore(plan)} to {gained}.{counted_in}"


def _priorities(job: Job, miles: bool) -> str:
    said = service.priorities_sentence(job.priorities)
    if isinstance(job, Plan):
        said += f" {service.priorities_cost(job, miles=miles)}"
    return said.strip()


def _stages(ground: Amounts, people: Amounts | None) -> Grid:
    rows = []
    for name, tally in ("People", people), ("Ground", ground):
        if tally:
            rows.append((f"{name} covered", *tally.covered()))
            rows.append((f"{name} uncovered", *map(tally.text, tally.uncovered)))
    return Grid(("", *_STAGES[: len(ground.uncovered)]), tuple(rows))


def _remains(plan: Plan, ground: Amounts, people: Amounts | None) -> Grid:
    if not plan.remainders:
        return Grid()
    causes = _CAUSES | {"out_of_reach": plan.traits.out_of_reach}
    names = [*(causes[remainder.cause] for remainder in plan.remainders), "In all"]
    columns = {
        name: [*tally.by_cause(), tally.text(tally.uncovered[-1])]
        for name, tally in (("People", people), ("Ground", ground))
        if tally
    }
    return Grid(("What stays uncovered", *columns), tuple(zip(names, *columns.values(), strict=True)))


def _never_covered(ground: Amounts, people: Amounts | None, *, planned: bool) -> str:
    if not ground.uncovered[-1]:
        return ""
    whole = "what stays uncovered" if planned else "the gap"
    never = ground.never_covered if planned else ground.uncovered[0]
    if not never:
        return f"All of {whole} had coverage before the disaster."
    living = ""
    if people:
        living = f", with {_persons(people.text(people.never_covered if planned else people.uncovered[0]))},"
    return f"Of {whole}, {ground.text(never)}{living} had no coverage before the disaster either."


def _notes(plan: Plan) -> list[str]:
    said = [plan.shortfall] if plan.shortfall else []
    if plan.lower_bound:
        aim = "cover all the ground in reach" if plan.target is None else f"restore {target_percent(plan.target)}"
        said.append(f"No plan can {aim} with fewer than {counted(plan.lower_bound, 'trailer')}.")
    if plan.stopped:
        said.append(ENDED_EARLY)
    return said


def _details(job: Job) -> Grid:
    states = [job.before, job.after] if isinstance(job, Plan) else [job.before]
    rows = (
        ("Separate pieces of coverage (β0)", *(f"{state.pieces:,}" for state in states)),
        ("Coverage holes (β1)", *(f"{state.holes:,}" for state in states)),
    )
    return Grid(("", *_STAGES[1 : 1 + len(states)]), rows)


def _remaining_holes(plan: Plan) -> list[str]:
    """Why a plan that covers all the required ground can still have holes, if it has any."""
    if not plan.complete or plan.target is not None or not plan.after.holes:
        return []
    where = "outside the area or too far from allowed ground" if plan.after.uncovered_km2 else "outside the area"
    return [f"{'The coverage hole left lies' if plan.after.holes == 1 else 'The coverage holes left lie'} {where}."]
