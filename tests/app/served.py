"""`northsea app` in a process of its own, and a manager's actions on its page."""

import re
import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def served(*arguments, cwd=None):
    """Gives the app's address and its process."""
    command = [sys.executable, "-m", "northsea", "app", "--no-browser", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=cwd) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0], process
        finally:
            process.terminate()


def control(page, label):
    """Opens the control's group, as a user must."""
    found = page.locator(".field:not([hidden])").get_by_label(label)
    found.evaluate("control => { (control.closest('details') ?? {}).open = true }")
    return found


def enter(page, label, text):
    control(page, label).fill(text)
    page.keyboard.press("Tab")
