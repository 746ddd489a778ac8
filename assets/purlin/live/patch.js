/** Messages for this visit to the page, which a later copy has no say in. */
const MESSAGES = '.notice[role=status], .failure[role=alert], .live-note, body > [aria-live], dialog';
/** What the user is working in. A selection of all matches must not grow by itself. */
const IN_USE =
  '[data-live-keep], .grid-menu[open], form:has(details[open], .all-matches input), tr:has(.cell-editor, [aria-busy])';
const TYPED_IN = 'textarea, select, [contenteditable], input:not([type=checkbox], [type=radio])';
/** Scripts add to these, or they have a state that their markup does not show. So they are replaced whole. */
const WHOLE = 'tr, form, svg, input, select, textarea';
const TICKS = 'td.tick input';

const touched = new WeakSet();
addEventListener(
  'input',
  ({ target }) => target.closest('.tick') || touched.add(target.closest('form') ?? target),
);

/** Makes an element's content that of a fresh copy. What stays in place keeps its scroll, and stays open or closed. */
export async function patch(region, fresh) {
  const focused = document.activeElement;
  const way = region.contains(focused) ? wayTo(region, focused) : [];
  const ticked = new Set([...region.querySelectorAll(`${TICKS}:checked`)].map(nameOfTick));
  for (const box of fresh.querySelectorAll(TICKS)) box.checked = ticked.has(nameOfTick(box));
  for (const message of fresh.querySelectorAll(':scope > .notice[role=status]')) message.remove();

  const typing = focused.matches(TYPED_IN) && (focused.closest('form') ?? focused);
  const isKept = (each) => each === typing || touched.has(each) || each.matches(IN_USE);
  const kept = [...region.querySelectorAll('*')].filter(isKept);
  patchChildren(region, fresh, kept);

  // The other scripts first add their controls to what is new.
  await Promise.resolve();
  if (way.length > 0 && document.activeElement === document.body)
    refocus(focused.isConnected ? [focused] : along(region, way));
}

function patchChildren(old, fresh, kept) {
  const unmatched = [...old.children].map((child) => [keyOf(child), child]);
  const wanted = new Set();
  for (const node of [...fresh.childNodes]) {
    const key = node instanceof Element && keyOf(node);
    const index = key ? unmatched.findIndex(([other]) => other === key) : -1;
    wanted.add(index < 0 ? node : patched(unmatched.splice(index, 1)[0][1], node, kept));
  }
  for (const node of [...old.childNodes]) {
    const stays = wanted.has(node) || isMessage(node) || kept.some((each) => node.contains(each));
    if (!stays) node.remove();
  }
  // What is in order already is not moved, since that would take the focus from it.
  let next = old.firstChild;
  for (const node of wanted) {
    while (next && !wanted.has(next)) next = next.nextSibling;
    if (node === next) next = next.nextSibling;
    else old.insertBefore(node, next);
  }
}

/** Gives the one of the two that the page is to have. */
function patched(old, fresh, kept) {
  if (kept.includes(old) || old.matches('.tab-strip') || old.isEqualNode(fresh)) return old;
  const hasOtherTabs = old.matches('.tab-set') && tabsOf(old) !== tabsOf(fresh);
  if (old.matches(WHOLE) || hasOtherTabs) return kept.some((each) => old.contains(each)) ? old : fresh;
  if (!old.matches('.tab-page')) {
    for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
      if (name === 'open' || old.getAttribute(name) === fresh.getAttribute(name)) continue;
      if (fresh.hasAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
      else old.removeAttribute(name);
    }
  }
  patchChildren(old, fresh, kept);
  return old;
}

/** The same for an element and its fresh copy. A row goes by its record, and a link by where it leads. */
function keyOf(each) {
  const link = each.matches('tr') ? each.querySelector('td a[href]') : each.matches('a') && each;
  const own = each.dataset?.live ?? each.getAttribute('formaction') ?? each.getAttribute('name');
  return `${each.localName} ${each.getAttribute('id') ?? (link ? link.getAttribute('href') : (own ?? each.classList[0]))}`;
}

function isMessage(node) {
  return node.parentElement.matches('main, body') && node.matches?.(MESSAGES);
}

function tabsOf(set) {
  return String([...set.querySelectorAll(':scope > .tab-page')].map(({ id }) => id));
}

function nameOfTick(box) {
  return `${box.getAttribute('form')} ${box.value}`;
}

/** From the region down, each element's key, and its place among the siblings that have that key. */
function wayTo(region, target) {
  if (target === region) return [];
  const key = keyOf(target);
  return [...wayTo(region, target.parentElement), [key, withKey(target.parentElement, key).indexOf(target)]];
}

function along(region, [step, ...rest]) {
  const next = step && withKey(region, step[0])[step[1]];
  return next ? [...along(next, rest), next] : [];
}

function withKey(parent, key) {
  return [...parent.children].filter((child) => keyOf(child) === key);
}

/** To the first that takes it: the control's successor, or else something around its place. */
function refocus(candidates) {
  for (const each of candidates)
    if (document.activeElement === document.body) each.focus({ preventScroll: true });
}
