"""The HTML page and the live preview, in real Chromium."""

import http.client
import re
import shutil
import signal
import subprocess
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import COMMAND, PLAIN

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")

NASTY = "</script><img src=x onerror=alert(1)>"
SPEC = f"""{PLAIN}
tracks:
  - {{id: dots, name: "{NASTY}", type: scatter, data: a.tsv, size: 12}}
  - {{id: curve, type: line, data: a.tsv}}
links: [{{id: joins, data: b.txt, ribbon: true}}]
"""
FILES = {
    "a_tsv": f"chrom\tstart\tend\tvalue\tgene\ncA\t100\t200\t1.5\t{NASTY}\ncA\t600\t700\t3\tB\n",
    "b_txt": "cA 0 300 cA 700 1000\ncB 0 50 cB 200 250\n",
}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 800, "height": 800})
    complaints = []
    page.on("pageerror", complaints.append)
    page.on("dialog", complaints.append)
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    yield page
    assert complaints == []
    page.close()


@pytest.fixture
def shown(page, draw):
    figure = draw(SPEC, **FILES).figure
    figure.save(draw.folder / "a.html")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((draw.folder / "a.html").as_uri())
    yield figure
    assert [url for url in requests if not url.startswith("data:")] == [page.url]


def test_tooltips_come_from_the_datas_columns_as_text(page, shown):
    for track in ("dots", "curve"):
        place = shown.locate(track, "cA", at=150, value=1.5)
        page.mouse.move(place["x"], place["y"])
        expect(page.locator("#tip td")).to_have_text(["cA:100-200", "1.5", NASTY])
    page.mouse.move(790, 790)
    expect(page.locator("#tip")).to_be_hidden()


def test_the_link_under_the_pointer_stands_out(page, shown):
    page.mouse.move(480, 330)
    expect(page.locator("#links-joins")).to_have_class("dimmed")
    assert page.locator(".highlight").get_attribute("d") == page.locator("#links-joins path").first.get_attribute("d")
    page.mouse.move(790, 790)
    expect(page.locator(".highlight")).to_have_count(0)


def test_zoom_pan_and_reset(page, shown):
    def view():
        return [float(number) for number in page.locator("svg").get_attribute("viewBox").split()]

    page.mouse.move(600, 200)
    page.mouse.wheel(0, -346.57)
    expect(page.locator("svg")).not_to_have_attribute("viewBox", "0 0 800 800")
    assert view() == pytest.approx([300, 100, 400, 400], abs=1)
    page.mouse.down()
    page.mouse.move(500, 200)
    page.mouse.up()
    assert view() == pytest.approx([350, 100, 400, 400], abs=1)
    page.click("#reset")
    assert view() == [0, 0, 800, 800]


def test_layers_can_be_turned_off(page, shown):
    expect(page.locator("#layers label")).to_have_text([NASTY, "curve", "joins"])
    page.get_by_label("joins").uncheck()
    expect(page.locator("#links-joins")).to_be_hidden()
    expect(page.locator("#track-dots")).to_be_visible()


@pytest.fixture
def preview(draw):
    spec = draw.write(SPEC, **FILES)
    command = [COMMAND, "watch", spec, "--port", "0", "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        yield re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
        process.send_signal(signal.SIGINT)
        assert process.wait(10) == 0


def test_the_preview_follows_edits_and_shows_errors_over_the_last_good_figure(preview, page, draw):
    expect.set_options(timeout=20_000)
    dots, messages = page.locator("#track-dots circle"), page.locator("#messages")
    page.goto(preview)
    expect(dots).to_have_count(2)
    (draw.folder / "a.tsv").write_text(FILES["a_tsv"] + "cB\t1\t2\t1\tC\n")
    expect(dots).to_have_count(3)
    draw.write(SPEC.replace("b.txt", "<b>later.txt"))
    expect(messages).to_contain_text("cannot find '<b>later.txt'")
    expect(dots).to_have_count(3)
    (draw.folder / "<b>later.txt").write_text("cA 1 2 cB 1 2\n")
    expect(page.locator("#links-joins path")).to_have_count(1)
    expect(messages).to_be_hidden()


def test_the_preview_serves_nothing_else(preview):
    def status(path, **headers):
        connection = http.client.HTTPConnection(urlsplit(preview).netloc)
        connection.request("GET", path, headers=headers)
        found = connection.getresponse().status
        connection.close()
        return found

    assert [status(path) for path in ("/", "/plot.yaml", "/a.tsv", "/../plot.yaml")] == [200, 404, 404, 404]
    assert status("/", Host="elsewhere.invalid") == 403
