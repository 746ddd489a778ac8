import { on } from './page.js';

// Once a filter's list has a value, another list offers the next.
on('change', 'select[data-several]:not([hidden])', (_event, select) => {
  if (!select.value || select.nextElementSibling?.matches('select')) return;
  const next = select.cloneNode(true);
  next.removeAttribute('id');
  next.ariaLabel = select.ariaLabel ?? select.labels[0].textContent;
  next.options[0].text = select.dataset.several;
  next.value = '';
  select.after(next);
});

on('keydown', '.grid-menu[open]', (event, menu) => {
  if (event.key !== 'Escape') return;
  menu.open = false;
  menu.querySelector('summary').focus();
});

for (const type of ['click', 'focusin']) {
  document.addEventListener(type, ({ target }) => {
    // A click on a panel's text gives the focus to what lies around it.
    for (const menu of document.querySelectorAll('.grid-menu[open]'))
      if (!menu.contains(target) && (type === 'click' || !target.contains(menu))) menu.open = false;
  });
}
