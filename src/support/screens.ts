/** Each is one more way to read or write an app's data, and so is off unless asked for. `purlin new` turns all on. */
export interface ScreenOptions {
  /** A stored model's form checks each field as the user leaves it, and not only a unique one. */
  checkFields?: boolean;
  /** What was typed outlasts Back and an expired sign-in, and leaving a changed form asks first. */
  keepTyping?: boolean;
  /** A reference has a button that creates a related record. */
  createRelated?: boolean;
  /** Pasted cells, and several files at once, become owned rows. */
  addManyRows?: boolean;
  /** An `@AllowHtml()` field has an editor in place of a text area. */
  richText?: boolean;
  /** A look-up finds a record by its code, and tells namesakes apart by a detail in place of their keys. */
  lookUpDetails?: boolean;
  /** A list's filter takes several values, and None. These reach a repository as `anyOf` and `orBlank`. */
  anyOfFilters?: boolean;
  /** A bulk action can take a list's matches on all pages. */
  selectAllMatches?: boolean;
}

/** The app's `screens` option, with a value for each name. */
export class Screens implements Required<ScreenOptions> {
  readonly checkFields: boolean = false;
  readonly keepTyping: boolean = false;
  readonly createRelated: boolean = false;
  readonly addManyRows: boolean = false;
  readonly richText: boolean = false;
  readonly lookUpDetails: boolean = false;
  readonly anyOfFilters: boolean = false;
  readonly selectAllMatches: boolean = false;

  constructor(options: boolean | ScreenOptions = false) {
    for (const name of Object.keys(this) as (keyof ScreenOptions)[])
      this[name] = typeof options === 'object' ? options[name] === true : options;
  }
}
