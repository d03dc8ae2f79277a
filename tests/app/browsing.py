"""What a user does on the page, and sees there, in Chromium."""

import csv
import io

_DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    const event = new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true});
    document.getElementById("drop").dispatchEvent(event);
}"""
_STUDIES = """() => [...document.querySelectorAll(".studies")].map((table) => ({
    arms: [...table.querySelectorAll("thead input")].map((box) => box.value),
    studies: [...table.querySelectorAll("tbody tr:has(:checked)")].map((row) => [
        row.querySelector("label").textContent,
        ...[...row.querySelectorAll("td input")].map((box) => Number(box.value.replace(",", ""))),
    ]),
})).filter(({studies}) => studies.length)"""
# Each request, and each reply, is held back for a time that the seed decides.
DELAYS = """((seed, longest) => {
    const send = window.fetch;
    const pause = () => new Promise((done) => {
        seed = (seed * 16807) %% 2147483647;
        setTimeout(done, seed %% longest);
    });
    window.fetch = async (...request) => {
        await pause();
        const response = await send(...request);
        await pause();
        return response;
    };
})(%d, %d)"""


def settled(page):
    page.wait_for_selector("body[aria-busy=false]")
    return page


def visit(page, app):
    page.set_default_timeout(120_000)  # The kernels may still have to be compiled.
    page.goto(app.address)
    return settled(page)


def drop(page, name, contents):
    page.evaluate(_DROP, [name, list(contents.encode() if isinstance(contents, str) else contents)])
    settled(page)


def press(page, name):
    settled(page).get_by_role("button", name=name).first.click()
    settled(page)


def enter(box, text):
    box.fill(text)
    box.press("Enter")
    settled(box.page)


def unfold(page, summary):
    folding = settled(page).locator("details", has=page.locator("summary", has_text=summary)).first
    if folding.get_attribute("open") is None:
        folding.locator("summary").click()


def totals(page):
    """Give each analysis's line of totals, without its number of studies."""
    lines = settled(page).locator(".totals").all_text_contents()
    return [line.partition(": ")[2] for line in lines]


def studies_shown(page):
    """Give the arms' names and the ticked studies of each analysis that has any."""
    return page.evaluate(_STUDIES)


def analyse(page):
    page.click("#run")
    settled(page).wait_for_selector("#results:not([hidden])")
    report = page.frame_locator("iframe")
    report.locator("body[data-ready]").wait_for()
    return report


def summary_of_report(page, app):
    """Give the rows of the summary.csv that the report in this tab links to."""
    path = page.get_attribute("iframe", "src").replace("report.html", "summary.csv")
    return list(csv.DictReader(io.StringIO(app.request("GET", path).body.decode("utf-8-sig"))))


def download(page, name, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path
