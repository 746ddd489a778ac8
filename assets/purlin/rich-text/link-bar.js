import { addressOf } from './markup.js';

/** Asks for the address of the selected text, below the toolbar. */
export function askForLink(box, squire) {
  box.querySelector('.rich-link')?.remove();
  const template = box.querySelector('[data-link-bar]');
  const bar = document.importNode(template.content.firstElementChild, true);
  const input = bar.querySelector('input');
  const range = squire.getSelection();
  const { commonAncestorContainer: node } = range;
  const link = (node.closest ? node : node.parentElement).closest('a');
  if (link) range.selectNode(link);
  input.value = link?.getAttribute('href') ?? '';

  const close = () => {
    squire.focus().setSelection(range);
    bar.remove();
    return squire;
  };
  const apply = () => {
    const address = addressOf(input.value);
    if (address) return close().makeLink(address);
    if (input.value.trim() === '') return close().removeLink();
    input.setCustomValidity(box.dataset.badLink);
    input.reportValidity();
  };
  bar.querySelector('[data-apply]').addEventListener('click', apply);
  bar.querySelector('[data-remove]').addEventListener('click', () => close().removeLink());
  input.addEventListener('input', () => input.setCustomValidity(''));
  // A refused address must not hold the form back.
  input.addEventListener('blur', () => input.setCustomValidity(''));
  bar.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') close();
    else if (event.key === 'Enter' && event.target === input) apply();
    else return;
    event.preventDefault();
  });
  template.after(bar);
  input.focus();
  input.select();
}
