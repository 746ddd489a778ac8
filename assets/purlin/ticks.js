import { element, enhance } from './page.js';

enhance('[data-tick-all]', (heading) => {
  const frame = heading.closest('.grid-frame');
  const boxes = [...frame.querySelectorAll('td.tick input')];
  const all = element('input', { type: 'checkbox', 'aria-label': heading.dataset.tickAll });
  heading.append(all);

  const update = () => {
    const ticked = boxes.filter(({ checked }) => checked).length;
    all.checked = ticked === boxes.length;
    all.indeterminate = ticked > 0 && !all.checked;
    for (const button of frame.querySelectorAll('.bulk-actions button')) button.disabled = ticked === 0;
  };
  all.addEventListener('change', () => boxes.forEach((box) => (box.checked = all.checked)));
  frame.addEventListener('change', update);
  // After Back, a browser restores the ticks without an event.
  addEventListener('pageshow', () => setTimeout(update));
  update();
});
