"""Dossiers and diagrams in a browser. The name keeps it out of a plain `pytest`: `make test-browser` runs it."""

import os
import re
import shutil
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect, sync_playwright

from interlocking import catalogue
from interlocking.cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "esempio.py"
PAGES = ["one", "odd", "line", "program", "circuit", "mixed"]
TELEPHONE = {"width": 390, "height": 800}
ODD = "</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert path, "install chromium, or set CHROMIUM to a browser's path"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dossiers")
    odd = folder / "odd.py"
    odd.write_text(re.sub('"(treno|esempio|sul_pl)"', rf'"\1{ODD}"', EXAMPLE.read_text().replace(">= 30", ">= 5")))
    site = 'tipo = "barriere_complete"\nbinari = 1\nsensi = "dispari"\nvelocita_max_kmh = 120\n'
    (folder / "a.toml").write_text(f'nome = "A"\n{site}')
    (folder / "b.toml").write_text(f'nome = "B"\n{site}discesa_max_s = 9.5\n')
    program, circuit = EXAMPLE.parent / "logica" / "difettoso.toml", EXAMPLE.parent / "rele" / "corsa.toml"
    targets = {
        "one": ["barriere_complete"],
        "odd": [odd, "--faults"],
        "line": ["utenti", EXAMPLE, odd, "--lang", "it"],
        "program": [program, "--lang", "it"],
        "circuit": [circuit],
        "mixed": [folder / "a.toml", folder / "b.toml", "senza_barriere", program],
    }

    @cache
    def address(name):
        result = CliRunner().invoke(main, ["report", *map(str, targets[name]), "--out", str(folder / f"{name}.html")])
        assert result.exit_code == (name != "one"), result.output
        return (folder / f"{name}.html").as_uri()

    return address


@pytest.fixture
def visit(browser, pages):
    """Opens a page. Afterwards nothing else was fetched, and the console is clean."""
    noise, contexts = [], []

    def visit(name, **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, noise.append)
        page.on("request", lambda request: request.url == pages(name) or noise.append(request))
        page.goto(pages(name))
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not noise


def state(page, machine):
    return page.locator(":target .states div", has=page.get_by_text(machine, exact=True)).locator("dd")


@pytest.mark.parametrize("name", PAGES)
def test_links_resolve_and_nothing_overflows(visit, name):
    page = visit(name)
    links = page.eval_on_selector_all("a", "all => all.map(a => [a.hash, !!document.getElementById(a.hash.slice(1))])")
    assert len(links) > 10
    assert [link for link, found in links if not found] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def unfold(page):
    """With the players of the first traces, which are all alike."""
    page.eval_on_selector_all("details:not(.run:nth-of-type(n + 7))", "all => all.forEach((part) => part.open = true)")
    expect(page.locator(".player").first).to_be_visible()


# What starts left of the screen, ends right of it, or has to be scrolled sideways. A picture is judged as a whole.
OFF_THE_SCREEN = """() => [...document.querySelectorAll("body *:not(svg *)")].filter((part) => {
    const box = part.checkVisibility() && part.getBoundingClientRect();
    const scrolls = part.matches("figure, .steps") && part.scrollWidth > part.clientWidth + 1;
    return box?.width && (box.left < -0.5 || box.right > innerWidth + 0.5 || scrolls);
}).map((part) => `${part.tagName}.${part.className} in #${part.closest("[id]")?.id}`).slice(0, 8)"""


@pytest.mark.parametrize("name", PAGES)
def test_nothing_is_off_the_screen_of_a_telephone(visit, name):
    page = visit(name, viewport=TELEPHONE)
    unfold(page)
    assert page.evaluate(OFF_THE_SCREEN) == []
    assert min(page.eval_on_selector_all(".formula dd", "all => all.map(part => part.clientWidth)")) > 250
    page.set_viewport_size({"width": 700, "height": 800})
    assert page.evaluate(OFF_THE_SCREEN) == []
    page.add_style_tag(content=".conditions, .claims { min-width: 800px }")
    assert page.evaluate(OFF_THE_SCREEN)


@pytest.mark.parametrize("width", [390, 800, 1100])
def test_the_menu_covers_no_heading_that_it_leads_to(visit, width):
    page = visit("mixed", viewport={"width": width, "height": 800})
    for link in page.locator("nav a").all()[1:]:
        link.click()
        menu, heading = page.locator("nav").bounding_box(), page.locator(":target h2").first.bounding_box()
        assert heading["y"] >= max(0, menu["y"] + menu["height"])


# Each link from a part about some models to a part about others. A definition has to be that of them all.
ASTRAY = """() => [...document.querySelectorAll("main a")].filter((link) => {
    const models = (part) => part.closest("[data-models]")?.dataset.models.trim().split(" ");
    const [from, to] = [models(link), models(document.getElementById(link.hash.slice(1)))];
    const isShared = (model) => to.includes(model);
    if (link.matches(".name:not(.several *), .part")) return to && !from?.every(isShared);
    return from && to && !from.some(isShared);
}).map((link) => `${link.textContent} in #${link.closest("[id]").id}`).slice(0, 8)"""


@pytest.mark.parametrize("name", ["line", "mixed"])
def test_each_link_stays_in_its_model(visit, name):
    page = visit(name)
    assert page.evaluate(ASTRAY) == []
    page.evaluate("""() => { document.querySelector("#x0 a[href^='#m']").hash = "x1"; }""")
    assert page.evaluate(ASTRAY)


def test_a_crossing_leads_to_its_own_figure(visit):
    page = visit("mixed")
    for crossing, seconds in (("#x0", "19"), ("#x1", "16.5")):
        page.locator(crossing).get_by_text("chiusura_nel_tempo_dichiarato", exact=True).click()
        own = page.locator(":target.case, :target .case").first
        expect(own).to_contain_text(f"within {seconds} s")


@pytest.mark.parametrize(
    ("name", "claim", "marked", "plain"),
    [
        ("one", "senza_energia_via_impedita", ".machine:has(h3:has-text('bloccamento')) .edge", "spia_apertura"),
        ("program", "allarme_c_dopo_5_minuti", "li:has-text('LUNGA(IN')", "allarme_b :="),
        ("circuit", "senza_energia_via_impedita", ".circuit g:has-text('P: down at rest')", "T: down at rest"),
    ],
)
def test_a_claim_marks_the_logic_that_it_depends_on(visit, name, claim, marked, plain):
    page = visit(name)
    page.locator(".statement", has=page.locator(".id", has_text=claim)).locator("a.part").first.click()
    expect(page.locator(":target")).to_have_class(re.compile("marked"))
    expect(page.locator(":target")).to_be_in_viewport()
    assert page.locator(f"{marked}.marked").count()
    expect(page.locator(".marked", has_text=plain)).to_have_count(0)
    page.locator("#marking a").click()
    expect(page.locator(":target .id")).to_have_text(claim)
    page.locator("#marking button").click()
    expect(page.locator(".marked")).to_have_count(0)


def test_a_folded_trace_opens_again_from_its_link(visit):
    page = visit("odd")
    for _ in range(2):
        page.locator("#verdict .trace").click()
        expect(page.locator(":target .player")).to_be_visible()
        page.locator(":target > summary").click()
        expect(page.locator(":target .player")).to_be_hidden()


def test_a_programs_trace_shows_its_variables_and_leads_to_the_line_to_blame(visit):
    page = visit("program")
    page.locator("#verdict .trace").first.click()
    closed = page.locator(":target .variables div", has=page.get_by_text("CHIUSA", exact=True)).locator("dd")
    expect(closed).to_have_text("FALSE")
    page.locator(":target tr:not(.note)", has_text="abbassa").first.click()
    expect(closed).to_have_text("TRUE")
    page.locator(":target .blame a").first.click()
    expect(page.locator(":target")).to_contain_text("CHIUSA := COMANDO OR")


def test_half_barriers_bar_half_the_road_and_a_stalled_vehicle_is_in_the_trains_way(visit):
    page = visit("program")
    page.locator("#limits .hazard li", has_text="veicolo").locator(".trace").first.click()
    page.keyboard.press("End")
    train, thing = (page.locator(f":target .{part}").first.bounding_box() for part in ("train", "thing"))
    for start, size in (("x", "width"), ("y", "height")):
        assert train[start] < thing[start] + thing[size] / 2 < train[start] + train[size]
    reach = page.locator(":target .boom").first.evaluate("boom => boom.getTotalLength()")
    assert reach < page.locator(":target .road").evaluate("road => road.width.baseVal.value") * 0.7


def test_the_italian_page_has_no_backtick_and_no_decimal_point(visit):
    page = visit("program")
    unfold(page)
    page.eval_on_selector_all("code, .listing, script", "all => all.forEach((part) => part.remove())")
    text = page.locator("main").text_content()
    assert re.findall(r".{20}(?:`|\d\.\d+ ?(?:s|ms|m|km/h)\b)", text, re.S) == []
    assert re.search(r"\d,\d+ s", text)


def test_the_player_steps_by_keyboard_and_by_mouse(visit):
    page = visit("one")
    page.locator("#limits .hazard li", has_text="breaks through").locator(".trace").click()
    expect(state(page, "barriere")).to_have_text("aperte")
    expect(page.locator(":target .train")).to_have_count(0)
    page.keyboard.press("ArrowRight")
    expect(page.locator(":target tr.now td").first).to_have_text("1")
    page.keyboard.press("End")
    expect(state(page, "barriere")).to_have_text("tallonate")
    train, road = (page.locator(f":target .{part}").bounding_box() for part in ("train", "road"))
    assert train["x"] < road["x"] + road["width"] / 2 < train["x"] + train["width"]
    page.locator(":target tr", has_text="via_libera").first.click()
    expect(page.locator(":target .signal.green")).to_have_count(1)
    page.locator(":target").get_by_role("button", name="Back").click()
    expect(page.locator(":target .signal.green")).to_have_count(0)
    page.keyboard.press("Home")
    expect(state(page, "barriere")).to_have_text("aperte")


def test_any_model_plays_with_its_states_alone(visit):
    page = visit("odd")
    page.locator("#verdict .trace").click()
    expect(state(page, f"treno{ODD}")).to_have_text("lontano")
    page.keyboard.press("End")
    expect(state(page, f"treno{ODD}")).to_have_text(f"sul_pl{ODD}")
    expect(page.locator(":target .scene")).to_be_hidden()
    expect(page.locator("img")).to_have_count(0)


def test_the_scene_knows_every_built_in_state(visit):
    page = visit("odd")
    tables = {"treno_\\d.*": "TRAIN", "barriere": "BOOM_ANGLE", "luci": "LAMP", "(segnale|partenza)_\\d.*": "ASPECT"}
    machines = [machine for build in catalogue.built_in().values() for machine in build().macchine]
    for pattern, table in tables.items():
        states = {state for machine in machines if re.fullmatch(pattern, machine.name) for state in machine.states}
        assert states - {"lontano"} <= set(page.evaluate(f"Object.keys({table})")), f"add them to {table} in scene.js"


def test_without_scripts_the_timeline_is_a_table(visit):
    page = visit("one", java_script_enabled=False)
    run = page.locator(".run").first
    run.locator("summary").click()
    expect(run.locator("tr", has_text="tallonate")).to_be_visible()
    expect(run.locator(".player")).to_have_count(0)


def test_the_line_sorts_filters_and_leads_to_each_crossing(visit):
    page = visit("line")
    names = page.locator("#line tbody tr:visible a")
    expect(names).to_have_text([f"esempio{ODD}", "utenti", "esempio"])
    for order in (["esempio", f"esempio{ODD}", "utenti"], ["utenti", f"esempio{ODD}", "esempio"]):
        page.locator("#line th button").first.click()
        expect(names).to_have_text(order)
    page.get_by_role("searchbox").fill("VIOLATA")
    expect(names).to_have_text([f"esempio{ODD}"])
    names.click()
    expect(page.locator(":target h3")).to_contain_text(f"esempio{ODD}")


def test_print_unfolds_the_timelines(visit):
    page = visit("odd", viewport={"width": 695, "height": 1000})
    page.emulate_media(media="print")
    assert page.locator(".run:not(.extra) tbody tr").last.evaluate("row => row.checkVisibility()")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.pdf(prefer_css_page_size=True).startswith(b"%PDF")


def printed_pages(page, **options):
    return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True, **options)))


def test_a_plain_crossing_prints_on_25_pages_and_its_summary_on_one(visit):
    page = visit("one")
    assert printed_pages(page) <= 25
    page.add_style_tag(content="main > :not(#verdict, #limits) { display: none }")
    assert printed_pages(page) == 1


# Each text that leaves the smallest box around its middle, or runs into another.
STRAYS = """() => [...document.querySelectorAll("svg")].flatMap((svg) => {
    const place = (element) => Object.assign(element.getBoundingClientRect(), { text: element.textContent });
    const closed = [...svg.querySelectorAll("polygon, g.node > path")].filter((shape) => !shape.closest("g.edge"));
    const boxes = [svg, ...closed].map(place).sort((a, b) => a.width * a.height - b.width * b.height);
    const texts = [...svg.querySelectorAll("text:not([transform])")].map(place).filter((t) => t.text.trim());
    return texts.filter((t) => {
        const [x, y] = [t.x + t.width / 2, t.y + t.height / 2];
        const box = boxes.find((b) => b.left < x && x < b.right && b.top < y && y < b.bottom);
        const beside = texts.filter((u) => u !== t && u.top < y && y < u.bottom);
        const hit = beside.some((u) => u.left < t.right - 2 && t.left < u.right - 2);
        return !box || hit || t.left < box.left - 2 || t.right > box.right + 2;
    }).map((t) => t.text);
})"""


@pytest.fixture(scope="module")
def pictures(tmp_path_factory):
    folder = tmp_path_factory.mktemp("diagrams")
    for arguments in (["semibarriere", "tv", "--lang", "it"], ["manovrate_a_distanza"], [str(EXAMPLE), "--traces"]):
        assert CliRunner().invoke(main, ["diagram", *arguments, "--out", str(folder)]).exit_code == 0
    files = [*folder.rglob("*.svg"), *(EXAMPLE.parents[1] / "diagrams").rglob("*.svg")]
    return "".join(text[text.index("<svg") :] for text in (path.read_text(encoding="utf-8") for path in files))


@pytest.mark.parametrize("font", ["sans-serif", "serif", "monospace"])
def test_no_text_leaves_its_box_in_any_font(browser, pictures, font):
    page = browser.new_page()
    page.set_content(f"<style>text {{ font-family: {font} !important }}</style>{pictures}")
    assert page.evaluate(STRAYS) == []
    # Without their fitting, wider letters are noticed.
    page.add_style_tag(content="text { letter-spacing: 1px }")
    page.eval_on_selector_all("text", "all => all.forEach((text) => text.removeAttribute('textLength'))")
    assert page.evaluate(STRAYS)
    page.close()
