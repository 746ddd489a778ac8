/** One stop for Tab, with the arrow keys between its buttons, after the ARIA toolbar pattern. */
export function startToolbar(toolbar, use) {
  const buttons = [...toolbar.querySelectorAll('button')];
  const stopAt = (button) => buttons.forEach((each) => (each.tabIndex = each === button ? 0 : -1));
  stopAt(buttons[0]);
  toolbar.hidden = false;
  toolbar.addEventListener('focusin', ({ target }) => stopAt(target));
  // The selection stays in the text.
  toolbar.addEventListener('mousedown', (event) => event.preventDefault());
  toolbar.addEventListener('click', ({ target }) => {
    const button = target.closest('button');
    if (button && button.getAttribute('aria-disabled') !== 'true') use(button.dataset.tool);
  });
  toolbar.addEventListener('keydown', (event) => {
    const at = buttons.indexOf(event.target);
    const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    buttons.at(next % buttons.length).focus();
  });
  return buttons;
}
