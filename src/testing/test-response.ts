import { load, type CheerioAPI } from 'cheerio';
import { kebabCase } from 'change-case';
import type { FormValues } from '../factories/posted-values.js';
import { Locale } from '../locale/locale.js';
import { PrintedResult } from '../pdf/pdf.js';
import { titleOf } from '../routing/action.js';
import { PurlinError } from '../support/errors.js';
import type { Class } from '../support/types.js';
import { delimiterFor } from '../tables/csv-chunks.js';
import type { Browser } from './browser.js';
import { linesIn } from './file-rows.js';
import { Outcome } from './outcome.js';
import { PageForm } from './page-form.js';
import { setRowCount } from './page-rows.js';
import { entriesOf } from './request-body.js';
import type { Exchange } from './test-server.js';
import type { ActionOf, FormModel, ViewModelOf } from './typed-routes.js';

const LONGEST_EXCERPT = 300;

/** Values by the names of their controls, for a form that no model stands behind. */
export type PlainValues = Record<string, unknown>;

export type ValuesFor<T> = [T] extends [never] ? PlainValues : FormValues<T>;

export interface SubmitOptions {
  /** A selector. Default: the first form in `<main>` that posts. */
  form?: string;
  /** The label of the button to press. Default: the first. */
  button?: string;
  /** Posted whether or not the form has such a field or choice, as a forged request would. */
  extra?: PlainValues;
}

/** The answer to one request. A redirect is not followed until `follow`. */
export class TestResponse<Model = unknown> {
  readonly status: number;
  readonly headers: Headers;
  readonly bytes: Buffer;
  readonly text: string;
  readonly #browser: Browser;
  readonly #exchange: Exchange;
  #document?: CheerioAPI;

  /** @internal */
  constructor(browser: Browser, exchange: Exchange) {
    this.#browser = browser;
    this.#exchange = exchange;
    this.status = exchange.response.status;
    this.headers = exchange.response.headers;
    this.bytes = exchange.bytes;
    this.text = exchange.bytes.toString();
  }

  /** The parsed HTML: `page.$('h1').text()`. For a PDF, the HTML that was printed. */
  get $(): CheerioAPI {
    const { result } = this.#exchange;
    return (this.#document ??= parse(result instanceof PrintedResult ? result.markup : this.text));
  }

  /** What the view was given. */
  get model(): Model {
    return this.outcome.model as Model;
  }

  /** Where a redirect leads. */
  get location(): string | undefined {
    return this.headers.get('location') ?? undefined;
  }

  /** @internal */
  get outcome(): Outcome {
    const { action, result } = this.#exchange;
    const { status } = this;
    const said = (): string => (this.$('main').text() || this.$('body').text()).trim().replace(/\s+/g, ' ');
    const detail = status >= 400 && !result ? `"${said().slice(0, LONGEST_EXCERPT)}"` : undefined;
    return new Outcome(result, { status, detail, viewName: action && kebabCase(action.name) });
  }

  /** Fills in the page's form and sends it, with its token and whatever else it holds. */
  async submit(
    values?: ValuesFor<FormModel<Model>>,
    { form: selector, button, extra = {} }: SubmitOptions = {},
  ): Promise<TestResponse<Model>> {
    const { outcome } = this;
    if (this.status >= 300 && !outcome.view)
      throw new PurlinError(`Expected a page with a form, but got ${outcome}`);
    const type = outcome.form?.type;
    const entered = this.#browser.typeIn(values ?? {}, type);
    // Adding rows changes the page, which must stay as it came.
    const $ = entered.rowCounts.size > 0 ? parse(this.text) : this.$;
    for (const [name, count] of entered.rowCounts) setRowCount($, name, count);
    const form = new PageForm($, selector);
    form.fillIn(entered);
    form.force(entriesOf(this.#browser.typeIn(extra, type, { keepsRowKeys: true })));
    const submission = form.submission(this.#exchange.response.url, button);
    return new TestResponse(this.#browser, await this.#browser.send(...submission));
  }

  /** The page that a redirect leads to. Name the action that must answer there, and the model has its type. */
  follow(): Promise<TestResponse>;
  follow<C extends object, A extends ActionOf<C>>(
    controller: Class<C>,
    action: A,
  ): Promise<TestResponse<ViewModelOf<C[A]>>>;
  async follow(controller?: Class, name?: string): Promise<TestResponse> {
    if (!this.location) throw new PurlinError(`Expected a redirect, but got ${this.outcome}`);
    const exchange = await this.#browser.send(new URL(this.location, this.#exchange.response.url));
    const { action } = exchange;
    if (controller && (action?.controller !== controller || action.name !== name)) {
      const reached = action ? titleOf(action) : this.location;
      throw new PurlinError(`Expected a redirect to ${controller.name}.${name}, but it led to ${reached}.`);
    }
    return new TestResponse(this.#browser, exchange);
  }

  /** Follows the page's first link to a file with this extension: `page.download('xlsx')`. */
  async download(extension: string): Promise<TestResponse> {
    const url = this.$('a[href]')
      .toArray()
      .map(({ attribs }) => new URL(attribs.href, this.#exchange.response.url))
      .find(({ pathname }) => pathname.endsWith(`.${extension}`));
    if (!url) throw new PurlinError(`Expected a link to a .${extension} file in ${this.outcome}`);
    return new TestResponse(this.#browser, await this.#browser.send(url));
  }

  /** The lines of an exported workbook or CSV file, each with the texts of its cells by their headings. */
  async rows(): Promise<Record<string, string>[]> {
    if (!/csv|spreadsheet/.test(this.headers.get('content-type') ?? ''))
      throw new PurlinError(`Expected a workbook or a CSV file, but got ${this.outcome}`);
    const delimiter = delimiterFor(this.#browser.server.services.get(Locale));
    const [headings, ...lines] = await linesIn(this.bytes, delimiter);
    return lines.map((cells) => Object.fromEntries(headings.map((heading, at) => [heading, cells[at]])));
  }
}

function parse(html: string): CheerioAPI {
  return load(html, { scriptingEnabled: false });
}
