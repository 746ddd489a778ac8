import { enhance, on } from './page.js';

const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

const tabsOf = (set) => [...set.querySelectorAll(':scope > .tab-strip > a')];
const pagesOf = (set) => [...set.querySelectorAll(':scope > .tab-page')];

enhance('.tab-set', (set) => {
  const pages = pagesOf(set);
  set.querySelector('.tab-strip').setAttribute('role', 'tablist');
  tabsOf(set).forEach((tab, index) => {
    const page = pages[index];
    tab.id = `${page.id}-tab`;
    tab.setAttribute('role', 'tab');
    tab.setAttribute('aria-controls', page.id);
    page.setAttribute('role', 'tabpanel');
    page.setAttribute('aria-labelledby', tab.id);
  });
  select(pages.find((page) => page.classList.contains('current')) ?? pages[0]);
  hideEmptyTabs(set);
  new MutationObserver((changes) => {
    if (changes.some(({ target }) => !target.closest('.tab-strip'))) hideEmptyTabs(set);
  }).observe(set, { subtree: true, childList: true, attributeFilter: ['hidden'] });
  const target = targetOf(location.hash);
  if (set.contains(target) && !set.querySelector('.tab-error')) revealAndScroll(target);
});

on('click', '.tab-strip > a', (event, tab) => {
  event.preventDefault();
  open(tab);
});

on('keydown', '.tab-strip > a', (event, tab) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const tabs = tabsOf(tab.closest('.tab-set')).filter(({ hidden }) => !hidden);
  const step = STEPS[event.key] * (getComputedStyle(tab).direction === 'rtl' ? -1 : 1);
  const next = step
    ? tabs.at((tabs.indexOf(tab) + step) % tabs.length)
    : { Home: tabs[0], End: tabs.at(-1), ' ': tab }[event.key];
  if (!next) return;
  event.preventDefault();
  open(next);
});

// Such as those of the error summary. The browser then moves to the field, which is in sight by now.
on('click', 'a[href^="#"]', (_event, link) => reveal(targetOf(link.getAttribute('href'))));
addEventListener('hashchange', () => revealAndScroll(targetOf(location.hash)));

// The browser tells of each invalid control in turn, and then shows its message at the first, if that is in sight.
document.addEventListener(
  'invalid',
  ({ target }) => {
    const first = [...(target.form?.elements ?? [])].find(
      (each) => each.willValidate && !each.validity.valid,
    );
    reveal(first ?? target);
  },
  true,
);

/** Opens the tabs and the collapsed panels that hold an element. */
export function reveal(element) {
  for (let around = element; around; around = around.parentElement) {
    if (around.matches('.tab-page')) select(around);
    if (around.matches('details.page-panel')) around.open = true;
  }
}

function revealAndScroll(element) {
  if (!element?.closest('.tab-page, details.page-panel')) return;
  reveal(element);
  element.scrollIntoView({ block: 'nearest' });
}

function open(tab) {
  const set = tab.closest('.tab-set');
  const page = pagesOf(set)[tabsOf(set).indexOf(tab)];
  select(page);
  tab.focus();
  // So that Back and a reload return to it.
  if (!tab.closest('dialog, form')) history.replaceState(history.state, '', `#${page.id}`);
}

function select(chosen) {
  const tabs = tabsOf(chosen.parentElement);
  pagesOf(chosen.parentElement).forEach((page, index) => {
    page.classList.toggle('current', page === chosen);
    tabs[index].setAttribute('aria-selected', page === chosen);
    tabs[index].tabIndex = page === chosen ? 0 : -1;
  });
}

/** Fields come and go as others change. */
function hideEmptyTabs(set) {
  const [tabs, pages] = [tabsOf(set), pagesOf(set)];
  const shown = pages.filter((page) => {
    const fields = [...page.querySelectorAll('.field')];
    return fields.length === 0 || fields.some((field) => !field.closest('[hidden]'));
  });
  tabs.forEach((tab, index) => (tab.hidden = !shown.includes(pages[index])));
  if (shown.length > 0 && !shown.some((page) => page.classList.contains('current'))) select(shown[0]);
}

function targetOf(hash) {
  try {
    return document.getElementById(decodeURIComponent(hash.slice(1)));
  } catch {
    return null;
  }
}
