"""The monitor's definitions in plain pandas, for one window's log variances."""

import numpy as np
import pandas as pd


def without_repeats(logs):
    return logs.mask(logs == logs.ffill().shift())


def har_terms(series):
    own = series.dropna()
    past = {span: own.rolling(span).mean().shift() for span in (1, 5, 22)}
    return pd.DataFrame({"constant": 1.0, **past}).dropna()


def standardised_errors(outcome, terms, last_fitted, spent):
    fitted = terms.loc[:last_fitted]
    errors = outcome[terms.index] - terms @ np.linalg.lstsq(fitted, outcome[fitted.index])[0]
    deviation = np.sqrt((errors.loc[:last_fitted] ** 2).sum() / (len(fitted) - spent))
    return (errors / deviation).reindex(outcome.index)


def surprises(levels, last_fitted):
    return levels.apply(lambda own: standardised_errors(own, har_terms(own), last_fitted, 4))


def country_levels(levels, homes, last_fitted):
    by_country = (levels - levels.loc[:last_fitted].mean()).T.groupby(homes)
    return by_country.mean().where(by_country.count().div(by_country.size(), axis=0) >= 0.5).T


def own_surprise(bank, banks, countries, homes, zones, last_fitted):
    home = homes[bank]
    peers = banks.loc[:, homes == home].drop(columns=bank).mean(axis=1)
    neighbours = countries.loc[:, zones == zones[home]].drop(columns=home).mean(axis=1)
    terms = pd.concat([peers, neighbours], axis=1).fillna(0)[banks[bank].notna()]
    return standardised_errors(banks[bank], terms, last_fitted, 6).iloc[-1]


def comovement(country, countries, zones):
    others = countries.drop(columns=country)
    if zones[country] == 1:
        later = zones[others.columns] > 1
        others.loc[:, later] = others.loc[:, later].shift().ffill(limit=2)
    terms = others.T.groupby(zones).mean().T.fillna(0)
    present = countries[country].notna().to_numpy()
    weights = (0.5 ** (np.arange(len(countries))[::-1] / 63))[present]
    outcome = countries[country].to_numpy()[present]
    design = np.column_stack([np.ones(len(outcome)), terms[present]])
    root = np.sqrt(weights)
    errors = outcome - design @ np.linalg.lstsq(design * root[:, None], outcome * root)[0]
    left = weights @ errors**2 / (weights @ (outcome - np.average(outcome, weights=weights)) ** 2)
    rows = weights.sum() ** 2 / (weights**2).sum()
    return 1 - left * (rows - 1) / (rows - design.shape[1])
