"""Why a figure of the stress tables is empty. A row gives the first reason that holds."""

from banknet.measures.stress.bank_figures import SESSIONS_FOR_USUAL

MARKET_CLOSED = "its market did not trade"
NO_VALUE = "no value, although its market traded"
NONE_TRADED = "none of its banks traded"
TOO_SHORT = f"fewer than {SESSIONS_FOR_USUAL} sessions so far"
NO_UNITS = "the input has no prices, and its units are unknown"
NO_PRICES = "the input has no prices"
NOT_DAILY = "the input is not daily"
NO_RETURN = "no usable price"

BANK_REASONS = (MARKET_CLOSED, NO_VALUE, TOO_SHORT, NO_UNITS, NO_PRICES, NOT_DAILY, NO_RETURN)
GROUP_REASONS = (NONE_TRADED, TOO_SHORT, NO_PRICES, NOT_DAILY, NO_RETURN)
