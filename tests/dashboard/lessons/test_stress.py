import pytest

from theseus_core.dashboard.lessons.stress.stress_demos import (
    bias_charts,
    collusion_charts,
    tails_charts,
)


@pytest.mark.parametrize(
    ("charts", "setting"), [(collusion_charts, 0.1), (bias_charts, 2), (tails_charts, 5)]
)
def test_the_readers_setting_is_marked_with_a_label_that_clears_the_curves(charts, setting):
    for chart in charts(setting):
        figure = chart.figure()
        (marker,), (bottom, top) = figure["layout"]["shapes"], figure["layout"]["yaxis"]["range"]
        assert (marker["x0"], marker["label"]["text"].strip()) == (setting, "now")
        assert max(max(trace["y"]) for trace in figure["data"]) < top - 0.1 * (top - bottom)
