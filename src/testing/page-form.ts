import type { CheerioAPI } from 'cheerio';
import { REMOVE_FILE } from '../binding/read-upload.js';
import type { PostedValues } from '../factories/posted-values.js';
import { PurlinError } from '../support/errors.js';
import { bodyOf, type Entry } from './request-body.js';

type Selection = ReturnType<ReturnType<CheerioAPI['root']>['find']>;

const BUTTONS = 'button:not([type=button], [type=reset]), input[type=submit]';
const CONTROLS = 'input:not([type=submit], [type=button], [type=reset], [type=image]), select, textarea';
const ADVICE = 'To post it all the same, put it in { extra }.';
const BOXES = '[type=checkbox], [type=radio]';

/** A form on a page, filled in and sent as a browser without JavaScript would, less its own validation. */
export class PageForm {
  private readonly form: Selection;
  private readonly controls: Selection[];
  private readonly entered = new Map<string, readonly (string | File)[]>();

  constructor(
    private readonly $: CheerioAPI,
    selector?: string,
  ) {
    const candidates = selector ? [selector] : ['main form[method=post]', 'form[method=post]'];
    const form = candidates
      .map((each) => $.root().find(each).filter('form').first())
      .find(({ length }) => length);
    if (!form) throw new PurlinError(`The page has no form that matches "${candidates.at(-1)}".`);
    this.form = form;
    this.controls = this.owned(CONTROLS).filter((control) => control.attr('name'));
  }

  /** Refuses what a person could not enter. */
  fillIn({ texts, files, dependent }: PostedValues): void {
    for (const [name, all] of texts) this.fill(name, all, dependent.has(name));
    for (const [name, file] of files) {
      const named = this.editable(name, dependent.has(name));
      if (file instanceof File) this.entered.set(name, [file]);
      else if (!file && named.some((control) => control.is(BOXES))) this.entered.set(name, [REMOVE_FILE]);
    }
  }

  /** Sends these whatever the form has. */
  force(entries: Entry[]): void {
    for (const [name] of entries)
      this.entered.set(
        name,
        entries.filter(([other]) => other === name).map(([, value]) => value),
      );
  }

  private editable(name: string, isDependent: boolean): Selection[] {
    const editable = this.controls.filter((control) => isDependent || !control.is('[readonly]'));
    const named = editable.filter((control) => control.attr('name') === name);
    if (named.length > 0) return named;
    const names = new Set(
      editable.map((control) => control.attr('name')!).filter((each) => !/(^|\.)_/.test(each)),
    );
    throw new PurlinError(
      `The form has no field "${name}". It has: ${[...names].join(', ') || 'none'}. ${ADVICE}`,
    );
  }

  private fill(name: string, texts: readonly string[], isDependent: boolean): void {
    const named = this.editable(name, isDependent);
    const offered = named.flatMap((control) => this.offeredBy(control));
    // A person would search for a record that is not among the few that a look-up lists.
    const isLookUp = this.each(this.form.find('[data-look-up]')).some(
      (box) => box.attr('data-look-up') === name,
    );
    if (offered.length === 0 || isLookUp || (isDependent && named.some((control) => control.is('select'))))
      return void this.entered.set(name, texts);

    const boxes = named.filter((control) => control.is(BOXES));
    if (boxes.length === 1 && texts[0] === 'true') texts = offered;
    const unticked = (text: string): boolean => boxes.length > 0 && (text === '' || text === 'false');
    const isList = named.some((control) => control.is('[multiple]'));
    const chosen = texts.filter(
      (text) => offered.includes(text) || !(unticked(text) || (isList && text === '')),
    );
    const odd = chosen.find((text) => !offered.includes(text));
    if (odd !== undefined)
      throw new PurlinError(`"${name}" does not offer "${odd}". It offers: ${offered.join(', ')}. ${ADVICE}`);
    const hidden = named
      .filter((control) => control.is('[type=hidden]'))
      .map((control) => control.attr('value') ?? '');
    this.entered.set(name, [...hidden, ...chosen]);
  }

  /** With no label, the first button is pressed, as by the Enter key. */
  submission(page: string, label?: string): [URL, RequestInit] {
    const button = this.button(label);
    const setting = (name: string): string => button?.attr(`form${name}`) ?? this.form.attr(name) ?? '';
    const untouched = this.controls.filter((control) => !this.entered.has(control.attr('name')!));
    const pairs = [
      ...untouched.map((control) => [control.attr('name')!, this.heldBy(control)] as const),
      ...this.entered,
      ...(button?.attr('name') ? [[button.attr('name')!, [button.attr('value') ?? '']] as const] : []),
    ].flatMap(([name, values]) =>
      values.map((value): Entry => [
        name,
        typeof value === 'string' ? value.replace(/\r?\n/g, '\r\n') : value,
      ]),
    );

    const url = new URL(setting('action'), page);
    const isMultipart = setting('enctype') === 'multipart/form-data';
    if (setting('method').toLowerCase() === 'post')
      return [url, { method: 'POST', body: bodyOf(pairs, isMultipart) }];
    url.search = bodyOf(pairs, false).toString();
    return [url, {}];
  }

  private button(label?: string): Selection | undefined {
    const buttons = this.owned(BUTTONS);
    const labels = buttons.map((button) => button.text().trim().replace(/\s+/g, ' ') || button.attr('value'));
    if (label === undefined || labels.includes(label)) return buttons[label ? labels.indexOf(label) : 0];
    throw new PurlinError(`The form has no button "${label}". It has: ${labels.join(', ') || 'none'}.`);
  }

  private owned(selector: string): Selection[] {
    const root = this.$.root();
    const inside = new Set(this.form.find(selector).toArray());
    const inert = new Set(root.find('[disabled], [disabled] *, template *').toArray());
    const elements = root.find(selector).toArray();
    return elements
      .filter((element) =>
        element.attribs.form === undefined
          ? inside.has(element)
          : element.attribs.form === this.form.attr('id'),
      )
      .filter((element) => !inert.has(element))
      .map((element) => this.$(element));
  }

  private offeredBy(control: Selection): string[] {
    if (control.is(BOXES)) return [control.attr('value') ?? 'on'];
    return this.each(control.find('option:not([disabled])')).map(valueOfOption);
  }

  private heldBy(control: Selection): string[] {
    if (control.is('[type=file]')) return [];
    if (control.is('textarea')) return [control.text()];
    if (control.is(BOXES)) return control.is('[checked]') ? this.offeredBy(control) : [];
    const value = control.attr('value') ?? '';
    if (control.is('input')) return [control.is('[type=hidden]') ? value : value.replace(/[\r\n]/g, '')];
    const selected = this.each(control.find('option[selected]')).map(valueOfOption);
    if (control.is('[multiple]')) return selected;
    return selected.length > 0 ? selected.slice(-1) : this.offeredBy(control).slice(0, 1);
  }

  private each(selection: Selection): Selection[] {
    return selection.toArray().map((element) => this.$(element));
  }
}

function valueOfOption(option: Selection): string {
  return option.attr('value') ?? option.text().trim();
}
