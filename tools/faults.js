// What a reader would see wrong in the open page. Evaluated by faults.py at each width.
() => {
  const article = document.querySelector("article") ?? document.body;
  const all = (selector) => [...article.querySelectorAll(selector)];
  const brief = (element) => `<${element.localName} class="${element.className}"> ${element.textContent.slice(0, 80)}`;
  for (const folded of all("details")) folded.open = true;

  const formulas = all("mjx-merror").map((error) => error.dataset.mjxError);
  formulas.push(...all(".math:not(:has(mjx-container))").map(brief));
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const { data, parentElement } = texts.currentNode;
    const isQuoted = parentElement.closest("pre, code, script, style, noscript, mjx-container");
    if (!isQuoted && /\\[a-zA-Z([]|\$[^$]+\$/.test(data)) formulas.push(`raw TeX: ${data.slice(0, 80)}`);
  }

  // The theme hides what sticks out of the article, so the width of the page does not tell all.
  // Something wide is fine in a box of its own that scrolls.
  const scrolls = (box) =>
    box !== article && (["auto", "scroll"].includes(getComputedStyle(box).overflowX) || scrolls(box.parentElement));
  const edge = Math.min(article.getBoundingClientRect().right + 16, innerWidth + 1);
  const spills = all(":not(svg *, mjx-container *:not(mjx-math))")
    .filter((element) => element.getBoundingClientRect().right > edge && !scrolls(element.parentElement))
    .map(brief);
  // Nothing may open scrolled to its end, with its start out of sight.
  const left = article.getBoundingClientRect().left - 16;
  spills.push(...all("mjx-math").filter((math) => math.offsetWidth && math.getBoundingClientRect().left < left).map(brief));
  if (document.documentElement.scrollWidth > innerWidth) spills.push("the page scrolls sideways");

  return { formula: formulas, spill: spills.slice(0, 5) };
}
