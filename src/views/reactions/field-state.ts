import type { AnyForm } from '../../binding/form.js';
import type { WorkedRecord } from '../../binding/rules/worked-form.js';
import type { Field } from '../../model/field.js';
import type { Scope } from '../../records/scope.js';
import { readProperty } from '../../support/types.js';
import { placeOf, type Place } from '../form-places.js';

/** What the business rules make of one field of a form, with the values that the form holds now. */
export class FieldState {
  private readonly worked: WorkedRecord;
  /** The field, or the embedded value that it lies in. Rules are declared on that. */
  readonly ruled: Field;
  private readonly list?: FieldState;

  private constructor(
    form: AnyForm,
    name: string,
    readonly place: Place,
  ) {
    this.worked = form.worked!.at(name.slice(0, -place.field.name.length));
    this.ruled = place.model.field(place.field.name.split('.')[0]);
    this.list = place.list === undefined ? undefined : FieldState.of(form, place.list);
  }

  /** None in a form without rules. */
  static of(form: AnyForm, name: string, place?: Place): FieldState | undefined {
    return form.worked && new FieldState(form, name, place ?? placeOf(form, name));
  }

  /** The record or row, as far as the user may see it. */
  get record(): object {
    return this.worked.shown;
  }

  get value(): unknown {
    return this.isCopy ? readProperty(this.record, this.place.field.name) : this.place.value;
  }

  get isCopy(): boolean {
    return this.ruled.copiedFrom !== undefined;
  }

  /** It, or what it lies in, has an `@OnlyWhen`. */
  get isConditional(): boolean {
    return this.ruled.onlyWhen !== undefined || this.list?.isConditional === true;
  }

  get applies(): boolean {
    return this.worked.applies(this.place.field) && this.list?.applies !== false;
  }

  get choicesScope(): Scope<object> | undefined {
    return this.worked.choicesScopeOf(this.place.field);
  }

  /** Whether typing into another field can change it. */
  get reacts(): boolean {
    return Boolean(this.ruled.formula ?? this.ruled.choicesWhere) || this.isCopy || this.isConditional;
  }
}
