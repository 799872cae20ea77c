"""Each lab runs in a kernel from top to bottom: untouched, and then with its solutions."""

import ast
import re

import nbformat
import pytest
from nbclient import NotebookClient

import theseus_core
from tests.analysis.audit.stacks import correlation, theseus
from tests.helpers import ROOT
from theseus_core import Scenario, design, rivals, sweep
from theseus_core.dashboard.course import LESSONS
from theseus_core.labs import campaign, check
from theseus_core.model.scenario.presets import STORY
from theseus_core.server.notebook_files import all_names, notebook_names

from .notebooks import LABS, exercises, solved

each_lab = pytest.mark.parametrize("path", LABS, ids=lambda path: path.stem)


def shown(cell):
    return "".join(output.get("data", {}).get("text/plain", "") for output in cell.outputs)


def code_of(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


@each_lab
@pytest.mark.slow
def test_a_lab_runs_untouched_and_solved(path):
    """One kernel does both: each exercise is run as it is handed out, and then solved."""
    notebook = nbformat.read(path, 4)
    assert not any(cell.outputs or cell.execution_count for cell in code_of(notebook))
    stubs, answers = [], []
    for stub, solution in list(exercises(notebook)):
        stubs.append(stub)
        answers.append(nbformat.v4.new_code_cell(solution))
        notebook.cells.insert(notebook.cells.index(stub) + 1, answers[-1])
    client = NotebookClient(notebook, timeout=240)
    # Its imitation of an Output widget can miss a reply. Without it, the cell gets those outputs.
    client.comm_open_handlers.clear()
    client.execute()
    assert all(shown(cell).startswith("Your turn.") for cell in stubs)
    assert [shown(cell) for cell in answers if "✓ Right." not in shown(cell)] == []
    outputs = [output for cell in code_of(notebook) for output in cell.outputs]
    assert not [output for output in outputs if output.get("name") == "stderr" or "ename" in output]
    assert sum("application/vnd.plotly.v1+json" in out.get("data", {}) for out in outputs) >= 4


@each_lab
def test_no_cell_needs_an_exercise_to_be_solved(path):
    """So Run All works on an untouched lab, and a wrong answer spoils nothing below it."""

    def names(cells, context):
        nodes = [node for cell in cells for node in ast.parse(cell.source).body]
        if context is ast.Load:
            return {n.id for node in nodes for n in ast.walk(node) if isinstance(n, ast.Name)}
        assigned = (t for node in nodes if isinstance(node, ast.Assign) for t in node.targets)
        functions = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        return functions | {target.id for target in assigned}

    notebook = solved(path)
    answers = [cell for cell, _ in exercises(notebook)]
    lecture = [cell for cell in code_of(notebook) if cell not in answers]
    assert len(answers) >= 3
    assert not names(answers, ast.Store) & names(lecture, ast.Load)


@each_lab
def test_a_lab_uses_the_public_api_alone(path):
    source = "\n".join(cell.source for cell in code_of(solved(path)))
    public = {"theseus_core": theseus_core.__all__, "theseus_core.labs": ["check"]}
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert {alias.name for alias in node.names} <= set(public[node.module])
        elif isinstance(node, ast.Import):
            assert node.names[0].name in ("inspect", "ipywidgets", "numpy", "plotly.graph_objects")
        elif isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")


def test_the_index_leads_to_every_notebook_and_only_pages_are_served():
    def links(name):
        path = ROOT / "notebooks" / name
        text = "".join(cell.source for cell in nbformat.read(path, 4).cells)
        return [(path.parent / to).resolve() for to in re.findall(r"\]\((\S+\.ipynb)\)", text)]

    others = [
        ROOT / "notebooks" / name for name in all_names(ROOT / "notebooks") if name != "index.ipynb"
    ]
    later_lessons = {ROOT / f"notebooks/lessons/{name}.ipynb" for name in list(LESSONS)[1:]}
    assert set(links("index.ipynb")) == set(others) - later_lessons  # each lesson links to the next
    assert all(path.exists() for name in all_names(ROOT / "notebooks") for path in links(name))
    assert notebook_names() == ["dashboard.ipynb", *(f"lessons/{name}.ipynb" for name in LESSONS)]
    served = {ROOT / "notebooks" / name for name in notebook_names()}
    assert {path for name in notebook_names() for path in links(name)} - served == {
        ROOT / "notebooks/recipes.ipynb"  # in the text that only JupyterLab shows
    }


def test_lab_2s_checks_follow_a_changed_brief():
    notebook, names = solved(LABS[1]), {}
    cells = [cell.source for cell in code_of(notebook)]
    cells[0] = cells[0].replace("workers=200", "workers=240").replace("theta=0.95", "theta=0.9")
    wanted = [cell for cell in cells[1:] if re.search("def contract|fewest_workers|budget_n", cell)]
    exec("\n".join([cells[0], "deltas = np.ones(2)", *wanted]), names)
    for exercise in ("fewest_workers", "budget_needed"):
        assert check(exercise, names[exercise], brief=names["brief"]).passed
        assert not check(exercise, names[exercise]).passed
        assert f"{exercise}, brief=brief)" in "".join(wanted)


def test_lab_2_states_the_brief_that_its_checks_use():
    notebook, names = nbformat.read(LABS[1], 4), {}
    exec(code_of(notebook)[0].source, names)
    assert names["brief"] == campaign.BRIEF != Scenario()
    brief, text = campaign.BRIEF, "".join(cell.source for cell in notebook.cells)
    for words in (
        f"{brief.tasks} street corners",
        f"{brief.workers} commuters",
        f"guarantee {brief.budget:g}",
        f"at most {campaign.MOST_ERROR} °C",
        f"at most {campaign.MOST_SPEND} coins",
        rf"insists on $\Delta = {campaign.STRICT_DELTA}$",
        f"in {brief.theta:.0%} of rounds",
        "from {} to {}".format(*campaign.CROWDS),
    ):
        assert words in text
    assert [check("chosen_delta", x).passed for x in (0.75, 0.8, 0.85)] == [False, True, False]
    assert design(brief.replace(delta_t=0.8)).budget.ok
    lower, upper = (sweep(brief, "workers", end, [150, 300]).results for end in ("lower", "upper"))
    assert 0 < lower[0] - lower[1] < upper[0] - upper[1]


def test_lab_3_judges_one_rule_in_the_lessons_game_and_in_the_story():
    cells, names = [cell.source for cell in code_of(nbformat.read(LABS[2], 4))], {}
    exec(cells[0] + "\n" + next(cell for cell in cells if "def tuned" in cell), names)
    assert names["story"].replace(budget=STORY.budget) == STORY
    first, second = names["cards"].values()
    assert first.marginal_net > 0 > second.marginal_net
    assert (first.noise, second.noise) == pytest.approx((1, 1 / (2 * 0.8)))
    assert ("✓ noise" in str(first), "✗ noise" in str(second)) == (True, True)
    assert "among 16 honest peers" in str(second)


@pytest.mark.parametrize("rule", [rivals.flat_pay, theseus, rivals.mean_distance, correlation])
def test_no_quick_rival_passes_lab_3(rule):
    assert check("my_rule", rule).passed is False
