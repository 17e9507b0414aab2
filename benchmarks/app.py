"""The delay from a change in the app until its report is drawn:  python -m benchmarks.app

It needs the `test` extra and Chromium. On a busy machine, the CPU times of the server and the
browser say more than the delay does.
"""

import shutil
import time
from statistics import median
from typing import Any

import psutil
from playwright.sync_api import Page, sync_playwright

from tests.app.served import control, served

TARGET_S = 1.5
_CHANGES = 5
# Changes a control, and waits for the frame after the one in which the report is replaced.
_CHANGE = """(control, text) => new Promise((done) => {
  const started = performance.now();
  new MutationObserver((_, observer) => {
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => done((performance.now() - started) / 1000)));
  }).observe(document.getElementById("report"), { childList: true });
  control.value = text;
  control.dispatchEvent(new Event("change", { bubbles: true }));
})"""


def _cpu_s(server: int) -> tuple[float, float]:
    """The server's, and the browser's."""
    used = {each.pid: sum(each.cpu_times()[:4]) for each in psutil.Process().children(True)}
    return used.pop(server), sum(used.values())


def _settle(page: Page) -> None:
    time.sleep(0.5)
    page.wait_for_selector("#report[aria-busy=false]:not(.ranking)")
    time.sleep(0.5)


def row(page: Page, server: int, case: str, label: str, values: Any) -> None:
    delays, cpu = [], []
    for _, value in zip(range(_CHANGES), values, strict=False):
        field = control(page, label)
        _settle(page)
        before = _cpu_s(server)
        delays.append(field.evaluate(_CHANGE, str(value)))
        cpu.append([now - then for now, then in zip(_cpu_s(server), before, strict=True)])
    medians = "".join(f"{median(each):13.2f}" for each in zip(*cpu, strict=True))
    print(f"{case:42}{median(delays):8.2f}{max(delays):9.2f}{medians}", flush=True)


if __name__ == "__main__":
    with served() as (address, app), sync_playwright() as playwright:
        program = shutil.which("chromium") or shutil.which("google-chrome")
        page = playwright.chromium.launch(executable_path=program).new_page()
        page.goto(address)
        print(
            f"{f'Seconds; the target is {TARGET_S}':42}  median  slowest   server CPU  browser CPU"
        )
        fuel = iter(range(110, 1000, 5))
        row(page, app.pid, "The overview", "Fuel price", fuel)
        for name in "ABC":
            control(page, "Fuel price").evaluate(_CHANGE, str(next(fuel)))
            page.get_by_label("Name this option").fill(name)
            page.keyboard.press("Enter")
            _settle(page)
        row(page, app.pid, "With three options kept", "Fuel price", fuel)
        page.get_by_role("button", name="Profit and jobs").click()
        row(page, app.pid, "And the section on profit and jobs", "Fuel price", fuel)
        page.reload()
        control(page, "Start from").select_option("substitute")
        _settle(page)
        row(page, app.pid, "The paper's model", "Limit on days at sea", range(95, 0, -5))
