"""How the sentences about stress spell numbers."""

from banknet.measures.stress.states import BORDERS


def percent(change: float) -> str:
    """The size of a change: `4.7%`, `26%`. A price that is not zero never loses 100%."""
    size = 100 * abs(change)
    if -1 < change <= -0.995:
        return "over 99%"
    return f"{size:.1f}%" if size < 9.95 else f"{size:,.0f}%"


def signed_percent(change: float) -> str:
    size = percent(change).removeprefix("over ")
    return size if size == "0.0%" else f"{'−' if change < 0 else '+'}{size}"


def times(ratio: float) -> str:
    return f"{ratio:.1f}" if ratio < 9.95 else f"{ratio:,.0f}"


def stress_figure(stress: float) -> str:
    """Stress to one decimal, or to two where rounding would carry it over a state's border."""
    for border in BORDERS.values():
        if (stress < border) != (round(stress, 1) < border):
            return f"{int(stress * 100) / 100:.2f}"
    return times(stress)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
