"""What an audit measures."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Audit:
    """One trial of one method. An audit is a function (Method, Trial) -> Audit."""

    #: The distance between the measured law and the declared one, relative to the variance (or
    #: the scale). The gate passes it only at the size of rounding.
    deviation: float
    #: The distance between the measured law and the process itself.
    error: float
    #: Where the deviation is largest, as a phrase.
    location: str
