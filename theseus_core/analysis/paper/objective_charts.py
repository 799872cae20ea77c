"""What the paper sets out to lower: the error probability, and the total noise that bounds it."""

import numpy as np

from theseus_core.analysis.charts.axes import (
    axis,
    fitted,
    round_number_above,
    round_number_below,
    titled,
    two_rows,
)
from theseus_core.analysis.charts.chart import Chart, Columns
from theseus_core.analysis.charts.marks import POLICY_STYLE, bars, line, marker_line, policy_name
from theseus_core.analysis.charts.palette import BLUE, GREEN, INK
from theseus_core.analysis.design.accuracy_chart import called_off_text
from theseus_core.display.formatting import counted, number, percent
from theseus_core.display.words import measured, source
from theseus_core.model.mechanism.design import Design
from theseus_core.model.simulation.policies import Simulation
from theseus_core.model.simulation.single_round import Choices

from .evidence import error_probability, lemma_reach


def probability_chart(design: Design, result: Simulation) -> Chart:
    """Pr(MAE ≥ t) against t for each policy, with Lemma 1's bound for Theseus."""
    held = {key: r.counted for key, r in result.policies.items() if len(r.counted)}
    everything, ours = np.concatenate(list(held.values())), result.theseus
    noise = None if ours.total_noise is None else ours.total_noise[~np.isnan(ours.mae)]
    reach = lemma_reach(noise) if noise is not None and len(noise) else 0.0
    reach *= not design.scenario.shared_noise
    low = round_number_below(max(float(np.quantile(everything, 0.002)), 1e-9) / 1.2)
    high = round_number_above(max(1.2 * float(everything.max()), 5 * reach, 2 * low))
    t, data = np.geomspace(low, high, 200), []
    for key, mae in held.items():
        style, name = POLICY_STYLE[key], policy_name(key, design.contract.a == 0)
        data.append(line(name, t, error_probability(mae, t), style["colour"], style["dash"]))
    sentence = "No round took place under Theseus, so it has no error to show."
    if "theseus" in held:
        mark = float(f"{np.quantile(held['theseus'], 0.95):.2g}")
        chances = (
            percent(float(error_probability(held[key], mark))) for key in ("theseus", "max_std")
        )
        sentence = (
            "An error of {} or more comes in {} of rounds with this offer, and in {} when nobody "
            "tries. "
        ).format(measured(mark, design.scenario, 3), *chances)
        if design.scenario.shared_noise:
            sentence += f"Lemma 1 does not cover a shared error.{called_off_text(design, ours)}"
    if reach:
        t = np.union1d(t, [reach])
        data.append(
            line("Lemma 1's bound on Theseus", t, np.minimum(reach / t, 1), INK, "dashdot", 1.5)
        )
        sentence += (
            "Lemma 1's bound is loose, because it adds up noises that mostly cancel: it falls "
            f"below 100% only at {measured(reach, design.scenario)}.{called_off_text(design, ours)}"
        )
    layout = {
        "xaxis": axis(titled("error t", design.scenario.unit) + ", log scale", low, high, log=True),
        "yaxis": axis("Pr(error ≥ t)", -0.03, 1.05, tickformat=".0%"),
    }

    def table() -> Columns:
        chances = {f"chance_{key}": error_probability(mae, t) for key, mae in held.items()}
        bound = np.minimum(reach / t, 1) if reach else None
        return {"error": t, **chances, "lemma_1_bound": bound, **source(design.scenario)}

    return Chart("How likely is a large error? (Definition 6)", sentence, data, layout, table=table)


def ratio_chart(design: Design, choices: Choices, crowd: int = 0) -> Chart:
    """APP and OPT as two bars, and the cap on APP as a line."""
    noises, best = choices.noise[choices.joined], float(choices.crowd.best[0])
    total, alpha = float(noises.sum()), design.scenario.alpha
    totals = bars("noise", [total, best], [0, 1], [BLUE, GREEN], orientation="h", showlegend=False)
    rows = [f"APP = {number(total)}<br>all volunteers", f"OPT = {number(best)}<br>the ablest alone"]
    layout = {
        "xaxis": fitted(titled("total noise", design.scenario.unit), [total, alpha * best]),
        "shapes": [
            marker_line(alpha * best, f"cap: α × OPT = {number(alpha * best)}", "dash", "right")
        ],
        "yaxis": two_rows(*rows),
        "margin": {"l": 112, "r": 14, "t": 28, "b": 42},
    }
    sentence = "Yes, but only because nobody in this crowd volunteers."
    if len(noises):
        sentence = (
            f"{'Yes' if total < alpha * best else 'No'}: the noise of its "
            f"{counted(len(noises), 'volunteer')} adds up to "
            f"{measured(total, design.scenario, 3)}, which is {number(total / best, 2)} times the "
            f"ablest worker's. The cap α is {number(alpha)} times."
        )

    def table() -> Columns:
        noise = np.where(choices.joined, choices.noise, np.nan)
        workers = {"best_noise": choices.crowd.best, "joins": choices.joined, "noise": noise}
        return {
            "crowd": crowd,
            **workers,
            "app": total,
            "opt": best,
            **source(design.scenario),
        }

    return Chart(
        "Does this crowd stay under the cap on noise?", sentence, [totals], layout, table=table
    )
