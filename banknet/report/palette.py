"""Colours from the Okabe-Ito and Paul Tol schemes, which colour-blind readers can tell apart."""

INK = "#1b2733"
MUTED = "#5b6773"
RULE = "#dde2e7"
PALE = "#aab3bc"
WASH = "#f3f5f7"
NAVY = "#12355b"
BLUE = "#0072b2"
GREEN = "#009e73"
VERMILION = "#d55e00"
WARNING = "#9c3d00"
WARNING_WASH = "#fdf1e6"

DEGREES = {
    "avg_degree": NAVY,
    "domestic_degree": GREEN,
    "cross_border_degree": VERMILION,
    "intra_degree": GREEN,
    "in_degree": BLUE,
    "out_degree": VERMILION,
}

# Colours repeat after nine groups; a group's place and label always identify it.
GROUPS = (
    "#332288",
    "#cc6677",
    "#117733",
    "#c9a227",
    "#3d9bd1",
    "#882255",
    "#44aa99",
    "#d55e00",
    "#aa4499",
)
