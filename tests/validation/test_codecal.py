"""The Eurocode study of the JCSS program CodeCal."""

import pytest

from tests.validation.published import Published, Source

_STUDY = "variables,situations,factors,design,margin"

SOURCE = Source(
    "The Eurocode study of the JCSS program CodeCal",
    "810 design situations, by the method of Faber and Sørensen.",
    (
        Published(
            "Weighted mean index",
            "3.741",
            "SUMPRODUCT(indices,weights)/SUM(weights)",
            "eurocode-study",
            "One in the last digit, as cutting it off would give.",
        ),
        Published(
            "Calibrated γG",
            "1.215",
            f'INDEX(CODE_CALIBRATE({_STUDY},"RC2"),1)',
            "eurocode-study",
            "One in the last digit, as cutting it off would give.",
        ),
        Published("Calibrated γQ", "1.750", f'INDEX(CODE_CALIBRATE({_STUDY},"RC2"),2)', "eurocode-study"),
    ),
)


@pytest.mark.parametrize("published", SOURCE.values, ids=lambda each: each.quantity)
def test_published_values(published):
    assert published.holds(within=0.001), published.ours
