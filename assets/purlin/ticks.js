import { element, enhance } from './page.js';

// Nothing here holds on to rows, which a live page replaces.
const boxesOf = (frame) => [...frame.querySelectorAll('td.tick input')];

enhance('[data-tick-all]', (heading) => {
  const frame = heading.closest('.grid-frame');
  const all = element('input', { type: 'checkbox', 'aria-label': heading.dataset.tickAll });
  heading.append(all);
  all.addEventListener('change', () => {
    for (const box of boxesOf(frame)) box.checked = all.checked;
    // Rows on other pages must not stay selected under a page that looks clear.
    if (!all.checked) frame.querySelector('.all-matches:has(input) a')?.click();
  });
  update(all);
});

document.addEventListener('change', updateAll);
// After Back, a browser restores the ticks without an event.
addEventListener('pageshow', () => setTimeout(updateAll));

function updateAll() {
  document.querySelectorAll('[data-tick-all] input').forEach(update);
}

function update(all) {
  const frame = all.closest('.grid-frame');
  const boxes = boxesOf(frame);
  const ticked = boxes.filter(({ checked }) => checked).length;
  all.checked = ticked === boxes.length;
  all.indeterminate = ticked > 0 && !all.checked;
  const isEmpty = ticked === 0 && !frame.querySelector('.all-matches input');
  for (const button of frame.querySelectorAll('.bulk-actions button')) button.disabled = isEmpty;
  const offer = frame.querySelector('.all-matches:not(:has(input))');
  if (offer) offer.hidden = !all.checked;
}
