import pytest

from theseus_core.dashboard.lessons.stress import bias, collusion, tails


@pytest.mark.parametrize(("demo", "setting"), [(collusion, 0.1), (bias, 2), (tails, 5)])
def test_the_readers_setting_is_marked_with_a_label_that_clears_the_curves(demo, setting):
    for chart in demo().draw(setting):
        figure = chart.figure()
        (marker,), (bottom, top) = figure["layout"]["shapes"], figure["layout"]["yaxis"]["range"]
        assert (marker["x0"], marker["label"]["text"].strip()) == (setting, "now")
        assert max(max(trace["y"]) for trace in figure["data"]) < top - 0.1 * (top - bottom)
