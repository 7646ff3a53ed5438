"""The calculators where users meet them: in Chromium, served by JupyterLab and by Voila."""

import os
import shutil
import sys

import nbformat
import pandas as pd
import pytest
from ethanol_water import mixture
from mixed import as_table, in_liquids
from playwright.sync_api import expect, sync_playwright
from servers import TOKEN, serving

import solnb
from solnb.charts._parts import number

NAMES = ("chromium", "chromium-browser", "google-chrome")
BROWSER = os.environ.get("SOLNB_BROWSER") or next(filter(None, map(shutil.which, NAMES)), None)
QUIET = ("gpu", "quic", "background-networking", "component-update", "sync")
PATIENCE = 90_000  # ms

pytestmark = [
    pytest.mark.skipif(not BROWSER, reason="needs Chromium on PATH or in SOLNB_BROWSER"),
    pytest.mark.filterwarnings("ignore:.*above the melting point"),
]
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{feature}" for feature in QUIET)]
        yield playwright.chromium.launch(executable_path=BROWSER, args=flags)


@pytest.fixture(scope="module", params=["lab", "app"])
def page(request, browser, tmp_path_factory):
    folder, in_lab = tmp_path_factory.mktemp("served"), request.param == "lab"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [nbformat.v4.new_code_cell("import solnb\nsolnb.app()")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / "try.ipynb")
    command = [sys.executable, "-m", "solnb", request.param, *["."] * in_lab]
    with serving(command, folder) as address:
        page, errors = browser.new_page(viewport={"width": 1280, "height": 1400}), []
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: errors.append(str(error)))
        # Everything must work offline, so nothing but our server is asked.
        page.route(
            lambda url: url.startswith("http") and address not in url, lambda route: route.abort()
        )
        page.goto(f"http://{address}/" + f"lab/tree/try.ipynb?token={TOKEN}" * in_lab)
        if in_lab:
            page.add_style_tag(content=".Toastify { display: none }")
            page.get_by_text("| Idle").wait_for()
            page.locator(".jp-CodeCell .cm-content").press("Control+Enter")
        yield page
        page.close()
    assert not errors


def tab(page, title):
    page.locator(".solnb-app .lm-TabBar-tab", has_text=title).click()
    calculator = page.locator(".solnb-calculator:visible")
    expect(calculator.locator(".bqplot .dot").first).to_be_visible()
    return calculator


def upload(calculator, content):
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": content}
    calculator.locator(".solnb-upload input").set_input_files(file)


def unfolded(calculator):
    if not calculator.locator(".solnb-upload").is_visible():
        calculator.get_by_text("Your data").click()
    return calculator


def in_co2(model, **options):
    fit = solnb.fit(solnb.load("triclosan"), model, **options)
    return f"y = {number(fit.predict(323.15, 18e6)['solubility'].item())} at"


def in_a_liquid():
    fit = solnb.fit(solnb.load("phenolic-acids"), "vant-hoff", solute="salicylic acid")
    return f"x = {number(fit.predict(318.15)['solubility'].item())} at"


def in_water():
    found = solnb.solubility("gallic acid", "water", "cpa", kij=-0.13, temperature=318.15)
    return f"{number(found['concentration'].item())} g/L"


def flash_point():
    return f"({solnb.flash_point(mixture(0.5))['flash_point'].item():.1f} K)"


def boiling():
    kelvin = solnb.bubble_point(mixture(0.5), pressure="1 atm")["temperature"].item()
    return f"Boils at {kelvin - 273.15:.1f} °C"


def hansen():
    solvent = solnb.hansen_parameters({"CO2": 0.75, "ethanol": 0.25}, 313, 30e6)
    return f"RED = {solnb.hansen.Sphere.around('caffeine', 12).screen(solvent)['red'].item():.2f}"


SLIDERS = {
    "Solids in CO₂": ("pressure", 18, lambda: in_co2("jouyban")),
    "Equation of state": ("pressure", 18, lambda: in_co2("qlf", objective="aard")),
    "Solids in liquids": ("temperature", 318.15, in_a_liquid),
    "Acids in water": ("temperature", 318.15, in_water),
    "Flash point": ("first", 0.5, flash_point),
    "Boiling": ("fraction", 0.5, boiling),
    "Hansen": ("fraction", 25, hansen),
}


@pytest.mark.parametrize("title", SLIDERS)
def test_it_draws_and_a_slider_moves_the_chart_and_gives_the_librarys_number(page, title):
    calculator, (slider, value, reading) = tab(page, title), SLIDERS[title]
    marker = calculator.locator(".bqplot").first.locator(".object_grp").last
    place = marker.evaluate(
        "marker => { marker.kept = true; return marker.getAttribute('transform') }"
    )
    box = calculator.locator(f".solnb-{slider} .widget-readout")
    box.fill(str(value))
    box.press("Enter")
    expect(calculator.locator(".solnb-readout")).to_contain_text(reading())
    expect(marker).not_to_have_attribute("transform", place)
    assert marker.evaluate("marker => marker.kept")
    assert calculator.evaluate("box => box.scrollWidth <= box.clientWidth + 4")
    expect(calculator.locator(".error")).to_have_count(0)


def test_a_3d_view_turns(page):
    plot = tab(page, "Hansen").locator(".js-plotly-plot").first
    expect(plot.locator("canvas").first).to_be_visible()
    eye = "plot => plot._fullLayout.scene._scene.getCamera().eye.x"
    before = plot.evaluate(eye)
    for _ in range(10):  # with no GPU, a drag can fall between two frames
        plot.hover()
        box = plot.bounding_box()
        page.mouse.down()
        for share in (0.6, 0.7, 0.8):
            page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
            page.evaluate("new Promise(requestAnimationFrame)")
        page.mouse.up()
        if abs(plot.evaluate(eye) - before) > 0.2:
            return
    pytest.fail("The view did not turn.")


@pytest.mark.parametrize(("title", "label"), [("Hansen", "polar"), ("Boiling", "Temperature (°C)")])
def test_a_point_has_a_tooltip(page, title, label):
    tab(page, title).locator(".bqplot .dot").last.hover(force=True)
    expect(page.get_by_role("cell", name=label, exact=True)).to_be_visible()


def test_a_bad_file_shows_its_message_and_a_large_one_says_so(page, tmp_path):
    calculator = unfolded(tab(page, "Solids in CO₂"))
    before = calculator.locator(".solnb-readout").inner_text()
    upload(
        calculator, b"T (K),P,y\n308,10,1e-4\n" + b" " * 12_000_000
    )  # more than one message holds
    expect(calculator.locator(".error")).to_contain_text("The column 'P' states no unit")
    with (large := tmp_path / "large.csv").open("wb") as file:
        file.truncate(50_000_001)
    calculator.locator(".solnb-upload input").set_input_files(large)
    expect(calculator.locator(".error")).to_contain_text("more than 50,000,000 bytes")
    assert calculator.locator(".solnb-readout").inner_text() == before


def test_an_upload_is_fitted_and_its_results_download(page, tidy_csv):
    calculator = unfolded(tab(page, "Solids in CO₂"))
    text = tidy_csv.read_text().replace("triclosan", "<b>$x$").replace("3.15,", "3,")
    lines = text.splitlines()[:-2]
    upload(calculator, "\n".join(lines).replace("P (MPa)", "P").encode())
    expect(calculator.locator(".solnb-preview")).to_contain_text("<b>$x$")
    calculator.locator(".solnb-unit-pressure select").select_option("MPa")
    expected = solnb.ranking(solnb.compare(solnb.read("\n".join(lines))))
    expect(calculator).to_contain_text(f"Isotherms of <b>$x$: {expected.index[0]}")
    expect(calculator.locator(".solnb-readout")).to_contain_text("at 323 K")

    with page.expect_download() as table:
        calculator.get_by_role("button", name="CSV").click()
    found = pd.read_csv(table.value.path(), index_col="model")
    assert table.value.suggested_filename == "co2-ranking.csv"
    assert found["aard (%)"].to_dict() == pytest.approx(expected["aard"].to_dict())
    expect(calculator.locator(".solnb-readout")).to_contain_text("at 323 K")
    with page.expect_download() as figure:
        calculator.get_by_role("button", name="SVG").click()
    assert "Isotherms of &lt;b&gt;$x$" in figure.value.path().read_text()


def test_a_mixed_solvent_is_one_study_with_a_slider_for_its_composition(page):
    calculator = unfolded(tab(page, "Solids in liquids"))
    upload(calculator, (table := as_table(in_liquids())).encode())
    readout = calculator.locator(".solnb-readout")
    expect(readout).to_contain_text("mass fraction of ethanol = 0.5 ")
    calculator.locator(".solnb-fraction .noUi-handle").press("ArrowRight")
    data = solnb.read(table)
    fit = solnb.fit(data, solnb.compare(data, across="composition")["recommended"].item())
    expected = fit.predict(308.15, solvent={"ethanol": 0.501})["solubility"].item()
    expect(readout).to_contain_text(
        f"x = {number(expected)} at 308.15 K, mass fraction of ethanol = 0.501"
    )
    expect(calculator.get_by_text("drug against composition")).to_be_visible()
    expect(calculator.get_by_text("ΔS (J/(mol K))")).to_be_visible()
