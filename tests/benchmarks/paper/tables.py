"""The measurements as Markdown, beside the paper's values."""

from recovery_core.plan import METHODS
from tests.benchmarks.paper.literal import FENCES
from tests.benchmarks.paper.siting import ERRORS, TOLERANCE
from tests.benchmarks.paper.square import SHARES
from tests.benchmarks.reporting import estimate, sign, table

# Tables I and II of the paper.
PUBLISHED = {
    "grid": (9.00, 9.00, 9.00, 9.00),
    "uniform": (32.51, 29.34, 24.64, 15.63),
    "determinantal": (16.00, 14.62, 12.36, 7.79),
    "greedy": (3.69, 3.30, 2.84, 1.83),
    "homology": (4.42, 3.87, 2.97, 1.78),
}
ADDED = ("grid", "uniform", "determinantal")
KEPT = ("greedy", "homology", "grid reduced")
GROUPS = {"literal": "paper's rule", "exact": "proven", "tolerant": f"proven, tolerance {TOLERANCE} r"}
# The error at which the paper's claim is judged.
CLAIM_ERROR = 0.1


def sections(found):
    """Headings, tables and findings, each a block of Markdown."""
    yield "### The damaged networks"
    yield _by_share(
        _row(found, "Stations", "stations"),
        _row(found, "Covered, %", "start", decimals=1),
    )
    for heading, names in (("Vertices added", ADDED), ("Vertices kept", KEPT)):
        yield f"### {heading}, under the paper's stopping rule"
        yield _by_share(*(row for name in names for row in _beside_paper(found, name)))
    yield "### Share of the square that those networks truly cover, %"
    yield _by_share(
        *(_row(found, _label(key), "covered", key, decimals=1) for name in ADDED + KEPT for key in _variants(name))
    )
    yield "### Trailers for proven coverage"
    yield _by_share(*(_row(found, f"`{name}`", "trailers", name) for name in METHODS))
    proofs = [proven for name in METHODS for share in SHARES for proven in found["proven", name, share]]
    yield (
        f"`best` was run on {len(found['trailers', 'best', SHARES[0]]):,} of the networks in each column. "
        f"The polygon overlay found no gap in {sum(proofs):,} of these {len(proofs):,} plans."
    )
    yield from _siting(found)


def _variants(name):
    return [(name, count) for count in ((0,) if name in ("grid", "greedy") else FENCES)]


def _label(key):
    if key in METHODS:
        return f"`{key}`"
    name, count = key
    return name.capitalize() + (f", {count} boundary nodes" if count else "")


def _by_share(*rows):
    return table(["Covered at the start", *(f"{share:.0%}" for share in SHARES)], rows)


def _row(found, label, *key, decimals=2):
    return [label, *(estimate(found[*key, share], decimals) for share in SHARES)]


def _beside_paper(found, name):
    if name in PUBLISHED:
        yield [f"*{name.capitalize()}, in the paper*", *(f"*{value:.2f}*" for value in PUBLISHED[name])]
    for key in _variants(name):
        yield _row(found, _label(key), "vertices", key)


def _siting(found):
    plans = [key[1:] for key in found if key[0] == "displaced"]
    errors = [f"{error:g} r" for error in ERRORS]
    yield "### Siting error: share of the gap still covered, %"
    yield f"Over {len(found['sited', *plans[0]])} damaged networks, from all four starts."
    rows = [
        [_label(name), GROUPS[group], f"{found['sited', group, name].mean():.1f}"]
        + [estimate(100 * shares) for shares in found["displaced", group, name].T]
        for group, name in plans
    ]
    yield table(["Method", "Plan", "Trailers", *errors], rows)
    yield "### Siting error: plans still without a gap, %"
    rows = [
        [
            _label(name),
            GROUPS[group],
            *(estimate(100 * (shares == 1), 0) for shares in found["displaced", group, name].T),
        ]
        for group, name in plans
        if group != "literal"
    ]
    yield table(["Method", "Plan", *errors], rows)
    yield "### Does the paper's method bear siting error better than greedy?"
    yield f"Points of the gap's coverage lost to an error of {CLAIM_ERROR} r, paired on the same damaged networks."
    pairs = [("literal", key, ("greedy", 0)) for key in _variants("homology")] + [("exact", "ginibre", "greedy")]
    header = ["Method", "Plan", "It loses", "Greedy loses", "Difference", "It is"]
    yield table(header, [_claim(found, *pair) for pair in pairs])


def _claim(found, group, *names):
    shares = [100 * found["displaced", group, name] for name in names]
    own, greedy = (share[:, 0] - share[:, ERRORS.index(CLAIM_ERROR)] for share in shares)
    verdict = {-1: "better", 0: "not shown to differ", 1: "worse"}[sign(own - greedy)]
    return [_label(names[0]), GROUPS[group], estimate(own), estimate(greedy), estimate(own - greedy), verdict]
