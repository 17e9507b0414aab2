// What a reader would find cut off or overlapping on a report's page.
() => {
  const faults = [];
  if (document.documentElement.scrollWidth > innerWidth) faults.push("The page scrolls sideways");
  for (const figure of document.querySelectorAll("figure:not([hidden])")) {
    const title = figure.querySelector("h3").textContent;
    const frame = figure.querySelector(".plot").getBoundingClientRect();
    const texts = [...figure.querySelectorAll(".plot text")]
      .filter((text) => text.textContent.trim())
      .map((text) => ({
        words: text.textContent,
        box: text.getBoundingClientRect(),
        isSlanted: /rotate\(-?45/.test(text.getAttribute("transform")),
      }));
    if (!texts.length) faults.push(`${title}: nothing is drawn`);
    texts.forEach(({ words, box, isSlanted }, index) => {
      const beyond = [frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom];
      if (!box.width || Math.max(...beyond) > 2) faults.push(`${title}: '${words}' is cut off`);
      for (const other of texts.slice(0, index)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        if (across > 1 && down > 3 && !isSlanted && !other.isSlanted) {
          faults.push(`${title}: '${words}' overlaps '${other.words}'`);
        }
      }
    });
  }
  return faults;
}
