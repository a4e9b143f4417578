"""The standing text: the method and the state of the data."""

from banknet.content.blocks import Point
from banknet.content.wording import day, percent, window_length
from banknet.report.content.notices import feed
from banknet.report.facts import Facts
from banknet.wording import counted

_SCALES = {"log": "the logarithm of ", "sqrt": "the square root of ", "none": ""}
_ORDERINGS = {"macho": "MaCho", "sparsest": "the sparsest order found from MaCho’s"}


def method(facts: Facts) -> list[Point]:
    found = (_monitor(facts) if facts.study.has_monitor else {}) | _bank_network(facts)
    return [Point(lead, text) for lead, text in found.items()]


def _monitor(facts: Facts) -> dict[str, str]:
    group, groups = facts.terms.group, facts.terms.groups
    found = {
        "Surprises": "A surprise is a day’s log variance less its forecast from the last day, "
        f"week and month, using earlier data only. A {group}’s series is the mean of its banks’. "
        "A bank’s own surprise is what its peers do not explain; if that is most of it, the bank "
        "moved alone. Rarity is read from the series’ own past.",
    }
    if facts.several:
        found |= {
            "First seen": f"Of the {groups} that stood out, the one whose session came first.",
            "Co-movement": f"The adjusted R² of a {group}’s surprises on the mean surprises of "
            f"the other {groups} in each time zone, with recent days weighted more.",
            "Responses": f"Local projections of one {group}’s mean log variance over its next 1, "
            "5 and 20 sessions on another’s surprise and its own past. A rise is clear if it "
            "passes a false-discovery control at 5%, so a band can exclude zero and still be grey.",
        }
    else:
        found[f"One {group}"] = f"Co-movement, links and responses need two {groups} or more."
    return found


def _bank_network(facts: Facts) -> dict[str, str]:
    settings, terms = facts.settings, facts.terms
    series = "returns" if facts.manifest["panel"]["kind"] == "returns" else "volatility"
    series = f"{_SCALES[settings['transform']] * (series == 'volatility')}daily {series}"
    if settings["model"] == "surprises":
        series = f"surprises in {series}"
    if not facts.exits_matter:
        series += f", weighted with a half-life of {counted(settings['half_life'], 'row')}"
    ordering = _ORDERINGS.get(settings["ordering"], settings["ordering"])
    clock = " Earlier days come first, then time zones as they close." * facts.timed
    found = {
        "Links": f"Each window holds the last {window_length(settings['window'])} of {series}. "
        f"Banks are put in order ({ordering}), and a sparse regression (CSCS) links each to the "
        f"earlier banks that help explain it, given the others.{clock} The method follows "
        "Dallakyan and Ni (ICML 2024). A link is a statistical dependence, not an exposure.",
        "Degrees": "Average degree is twice the number of links over the number of banks. A "
        f"{terms.group}’s intra degree is the same for its own banks. Net degree is out less in."
        + " A degree can fall with no news when an event leaves the window."
        * facts.exits_matter,
    }
    if facts.checks is not None:
        found["Bands"] = (
            "A degree’s band is the estimate plus or minus 1.645 bootstrap standard deviations, "
            f"from {settings['draws']} draws, and its width is interpolated between checked "
            "dates. It lies around what the estimator gives on average, not the true network."
        )
    if facts.checks is not None and facts.several:
        found["Noise floor and verdicts"] = (
            f"The floor is the {terms.across} degree that remains when each {terms.group}’s data "
            f"are shifted by a random time. A {terms.group} is called a net sender or receiver "
            "only if its band excludes zero and the second opinions that can be formed agree: "
            "the other model (same-day or timed) and the Diebold-Yilmaz spillover index."
        )
    return found


def data_quality(facts: Facts) -> list[str]:
    manifest, coverage = facts.manifest, facts.roster["coverage"]
    panel, healthy = manifest["panel"], (facts.system["status"] == "ok").sum()
    overview = (
        f"The panel has {counted(panel['banks'], 'bank')} and {counted(panel['rows'], 'day')}, "
        f"from {day(panel['first'])} to {day(panel['last'])}. Values are present on "
        f"{percent(coverage.mean(), 1)} of bank-days. {healthy:,} of "
        f"{counted(len(facts.system), 'window')} converged."
    )
    found = [overview, *feed(facts), *manifest["warnings"], *manifest["notes"]]
    return list(dict.fromkeys(filter(None, found)))
