"""Scenarios as a method of a study."""

from banknet.measures.risk.scenarios.answers import ScenarioDay
from banknet.measures.risk.scenarios.result import Scenario
from banknet.measures.risk.scenarios.shocks import Shocks
from banknet.store.periods import When
from banknet.store.reader import Questions


class ScenarioQuestions(Questions):
    def scenario(self, shocks: Shocks, date: When | None = None, horizon: int = 5) -> Scenario:
        """What to expect of every bank if some of them fall. It describes what has gone together.

        Args:
            shocks: changes as fractions, by country, group, bank, `market` or `all`, such as
                `{"IT": -0.10, "UBS": -0.20}`. Texts such as `"IT=-10%"` will also do.
            date: the last trading day on or before this one. By default, the latest. Nothing that
                became known after that evening is used.
            horizon: the sessions over which it happens, from 1 to 20.

        Returns:
            A `Scenario`, which prints as a summary. Its `banks()` and `countries()` give each
            one's expected change with a 90% band, and `plot()` draws them.

        Example:
            >>> result = study.scenario({"IT": -0.10}, horizon=5)
            >>> list(result.banks())
            ['bank', 'country', 'shocked', 'change', 'low', 'high']
        """
        return ScenarioDay(self._reader, date).scenario(shocks, horizon)
