"""The delay from a change in the app until its report is drawn:  python -m benchmarks.app

It needs the `test` extra and Chromium. CPU time is the server's and the browser's together, which
says more than the delay does on a busy machine.
"""

import shutil
import time
from statistics import median
from typing import Any

import psutil
from playwright.sync_api import Page, sync_playwright

from tests.app.served import control, served

TARGET_S = 1.5
_CHANGES = 7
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


def _cpu_s() -> dict[int, float]:
    return {each.pid: sum(each.cpu_times()[:2]) for each in psutil.Process().children(True)}


def _settle(page: Page) -> None:
    time.sleep(0.5)
    page.wait_for_selector("#report[aria-busy=false]:not(.ranking)")
    time.sleep(0.5)


def row(page: Page, case: str, label: str, values: Any) -> None:
    delays, cpu = [], []
    for _, value in zip(range(_CHANGES), values, strict=False):
        field = control(page, label)
        _settle(page)
        before = _cpu_s()
        delays.append(field.evaluate(_CHANGE, str(value)))
        cpu.append(sum(used - before.get(pid, 0) for pid, used in _cpu_s().items()))
    print(f"{case:42}{median(delays):8.2f}{max(delays):9.2f}{median(cpu):8.2f}", flush=True)


if __name__ == "__main__":
    with served() as (address, _), sync_playwright() as playwright:
        program = shutil.which("chromium") or shutil.which("google-chrome")
        page = playwright.chromium.launch(executable_path=program).new_page()
        page.goto(address)
        print(f"{f'Seconds; the target is {TARGET_S}':42}{'median':>8}{'slowest':>9}{'CPU':>8}")
        fuel = iter(range(110, 1000, 5))
        row(page, "The overview", "Fuel price", fuel)
        for name in "ABC":
            control(page, "Fuel price").evaluate(_CHANGE, str(next(fuel)))
            page.get_by_label("Name this option").fill(name)
            page.keyboard.press("Enter")
            _settle(page)
        row(page, "With three options kept", "Fuel price", fuel)
        page.get_by_role("button", name="Profit and jobs").click()
        row(page, "And the section on profit and jobs", "Fuel price", fuel)
        page.reload()
        control(page, "Start from").select_option("substitute")
        _settle(page)
        row(page, "The paper's model", "Limit on days at sea", range(95, 0, -5))
