// What a reader would see as broken: a page that scrolls sideways, and text that overlaps other
// text, sticks out of its card or drawing, or breaks inside a short word or a number.
() => {
  const faults = [];
  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push("the page scrolls sideways");

  const pieces = [];
  const texts = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const node = texts.currentNode;
    const [words, owner] = [node.data.trim(), node.parentElement];
    if (!words || !owner.checkVisibility() || owner.matches("noscript")) continue;
    range.selectNodeContents(node);
    const frame = owner.closest("svg, .stretch, td, button, section, main").getBoundingClientRect();
    for (const box of range.getClientRects()) {
      if (box.width < 1) continue;
      const out = Math.max(
        frame.left - box.left,
        box.right - frame.right,
        frame.top - box.top,
        box.bottom - frame.bottom,
      );
      if (out > 1) faults.push(`"${words}" is cut`);
      const slack = 0.15 * box.height; // a line's box is taller than its letters
      pieces.push({
        node,
        words,
        left: box.left,
        right: box.right,
        top: box.top + slack,
        bottom: box.bottom - slack,
      });
    }
    for (const word of node.data.matchAll(/(?<!\S)[\w.,]{2,14}(?!\S)/g)) {
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1)
        faults.push(`"${word[0]}" is broken`);
    }
  }

  pieces.sort((a, b) => a.top - b.top);
  pieces.forEach((one, k) => {
    for (const other of pieces.slice(k + 1)) {
      if (other.top >= one.bottom) break;
      const shared = Math.min(one.right, other.right) - Math.max(one.left, other.left);
      if (shared > 1 && one.node !== other.node)
        faults.push(`"${one.words}" overlaps "${other.words}"`);
    }
  });
  return faults;
};
