"""The settings that a study's numbers depend on."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from banknet.rolling.calendar import Calendar, Step, parse_window


def _as_sequence(value: Any) -> Any:
    return (value,) if isinstance(value, str) else value


Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Transform = Literal["log", "sqrt", "none"]


def cause_of(error: ValidationError) -> str:
    """Why the first wrong option was refused, as the end of a sentence about that option."""
    message = error.errors()[0]["msg"]
    return message.removeprefix("Value error, ").replace("Input should", "it should")


class Strict(BaseModel):
    """Immutable, and intolerant of unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True
    )


class Settings(Strict):
    """Each field is a flag of `banknet run`, a pipeline key and a keyword of `banknet.run`."""

    window: str = "3y"
    step: Step = "day"
    transform: Transform = "log"
    half_life: int | None = Field(default=None, ge=5)
    model: Literal["same-day", "timed", "surprises"] = "same-day"
    lags: int = Field(default=1, ge=0, le=20)
    ordering: Literal["macho", "top-down", "bottom-up", "sparsest", "lingam"] = "macho"
    covariance: Literal["lasso", "shrinkage"] = "lasso"
    first: str | None = None
    correction: bool = False
    penalty: Amount | None = None
    threshold: Amount | Literal["ebic", "cv"] | None = None

    group_by: str = "country"
    min_banks: int = Field(default=1, ge=1)
    exclude: Annotated[tuple[str, ...], BeforeValidator(_as_sequence)] = ()
    min_coverage: float = Field(default=0.8, gt=0, le=1)
    recent_rows: int = Field(default=20, ge=1)
    repeats: Literal["keep", "missing"] = "keep"

    monitor: bool = True
    checks: bool = True
    draws: int = Field(default=200, ge=20)
    event_days: int = Field(default=60, ge=1, le=3650)

    @field_validator("window")
    @classmethod
    def _window_is_readable(cls, window: str) -> str:
        parse_window(window)
        return window.strip().lower().replace(" ", "")

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.window, self.step)

    @property
    def follows_the_clock(self) -> bool:
        """Whether the model has lags, and orders today's markets by their closes."""
        return self.model != "same-day"

    def for_one_window(self) -> dict[str, Any]:
        """The settings that matter once a window's rows and banks are chosen."""
        names = {"transform", "model", "ordering", "first", "correction", "penalty", "threshold"}
        # An option that is not in use stays out, so that it changes no stored fingerprint.
        in_use = {
            "lags": self.follows_the_clock,
            "half_life": self.half_life is not None,
            "covariance": self.covariance != "lasso",
        }
        return self.model_dump(include=names | {name for name, used in in_use.items() if used})
