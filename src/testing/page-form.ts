import type { CheerioAPI } from 'cheerio';
import { PurlinError } from '../support/errors.js';

type Selection = ReturnType<ReturnType<CheerioAPI['root']>['find']>;

const BUTTONS = 'button:not([type=button], [type=reset]), input[type=submit]';
const CONTROLS = 'input:not([type=submit], [type=button], [type=reset], [type=image]), select, textarea';
const BOXES = '[type=checkbox], [type=radio]';

/** A form on a page, filled in and sent as a browser without JavaScript would, less its own validation. */
export class PageForm {
  private readonly form: Selection;
  private readonly controls: Selection[];
  private readonly entered = new Map<string, readonly string[]>();
  private readonly files: [string, File][] = [];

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
  fill(name: string, texts: readonly string[]): void {
    const editable = this.controls.filter((control) => !control.is('[readonly]'));
    const named = editable.filter((control) => control.attr('name') === name);
    const advice = 'To post it all the same, put it in { extra }.';
    if (named.length === 0) {
      const names = new Set(
        editable.map((control) => control.attr('name')!).filter((each) => each[0] !== '_'),
      );
      throw new PurlinError(
        `The form has no field "${name}". It has: ${[...names].join(', ') || 'none'}. ${advice}`,
      );
    }
    const offered = named.flatMap((control) => this.offeredBy(control));
    if (offered.length === 0) return this.force(name, texts);

    const boxes = named.filter((control) => control.is(BOXES));
    if (boxes.length === 1 && texts[0] === 'true') texts = offered;
    const unticked = (text: string): boolean => boxes.length > 0 && (text === '' || text === 'false');
    const isList = named.some((control) => control.is('[multiple]'));
    const chosen = texts.filter(
      (text) => offered.includes(text) || !(unticked(text) || (isList && text === '')),
    );
    const odd = chosen.find((text) => !offered.includes(text));
    if (odd !== undefined)
      throw new PurlinError(`"${name}" does not offer "${odd}". It offers: ${offered.join(', ')}. ${advice}`);
    const hidden = named
      .filter((control) => control.is('[type=hidden]'))
      .map((control) => control.attr('value') ?? '');
    this.force(name, [...hidden, ...chosen]);
  }

  attach(name: string, file: File): void {
    if (!this.controls.some((control) => control.is('[type=file]') && control.attr('name') === name))
      throw new PurlinError(`The form has no file control "${name}".`);
    this.files.push([name, file]);
  }

  force(name: string, texts: readonly string[]): void {
    this.entered.set(name, texts);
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
    ].flatMap(([name, texts]) =>
      texts.map((text): [string, string] => [name, text.replace(/\r?\n/g, '\r\n')]),
    );

    const url = new URL(setting('action'), page);
    if (this.files.length > 0) {
      if (setting('enctype') !== 'multipart/form-data')
        throw new PurlinError('The form cannot send a file. Give it enctype="multipart/form-data".');
      const body = new FormData();
      for (const [name, value] of [...pairs, ...this.files]) body.append(name, value);
      return [url, { method: 'POST', body }];
    }
    if (setting('method').toLowerCase() === 'post')
      return [url, { method: 'POST', body: new URLSearchParams(pairs) }];
    url.search = new URLSearchParams(pairs).toString();
    return [url, {}];
  }

  private button(label?: string): Selection | undefined {
    const buttons = this.owned(BUTTONS);
    const labels = buttons.map((button) => button.text().trim().replace(/\s+/g, ' ') || button.attr('value'));
    if (label === undefined || labels.includes(label)) return buttons[label ? labels.indexOf(label) : 0];
    throw new PurlinError(`The form has no button "${label}". It has: ${labels.join(', ') || 'none'}.`);
  }

  private owned(selector: string): Selection[] {
    return this.each(this.$.root().find(selector)).filter((control) => {
      const id = control.attr('form');
      const isOurs = id === undefined ? control.closest('form').is(this.form) : id === this.form.attr('id');
      return isOurs && control.closest('[disabled], template').length === 0;
    });
  }

  private offeredBy(control: Selection): string[] {
    if (control.is(BOXES)) return [control.attr('value') ?? 'on'];
    return this.each(control.find('option:not([disabled])')).map(valueOfOption);
  }

  private heldBy(control: Selection): string[] {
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
