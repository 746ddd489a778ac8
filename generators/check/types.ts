import { entryOf } from '../../src/support/memo.js';
import { ts, type TS } from './compiler.js';

/** Questions to the compiler, in the terms of views: null is as good as any value. */
export class Types {
  private readonly ofNodes = new Map<TS.Node, TS.Type>();

  constructor(readonly checker: TS.TypeChecker) {}

  of(node: TS.Node): TS.Type {
    return entryOf(this.ofNodes, node, () => this.checker.getTypeAtLocation(node));
  }

  nameOf(type: TS.Type): string {
    return this.checker
      .typeToString(this.casesOf(type).length === 1 && type.isUnion() ? this.casesOf(type)[0] : type)
      .replace(/import\("[^"]*"\)\./g, '');
  }

  /** Nothing can be said against it. */
  isOpen(type: TS.Type): boolean {
    const { Any, Unknown, Never, NonPrimitive, Instantiable } = ts.TypeFlags;
    return this.casesOf(type).some(
      (each) =>
        each.flags & (Any | Unknown | Never | NonPrimitive | Instantiable) ||
        (each.getProperties().length === 0 && this.nameOf(each) === '{}'),
    );
  }

  casesOf(type: TS.Type): readonly TS.Type[] {
    const present = this.checker.getNonNullableType(type);
    return present.isUnion() ? present.types : [present];
  }

  /** Every text that it may be; none when that is not known. */
  textsOf(type: TS.Type): string[] {
    const cases = this.casesOf(type);
    return cases.every((each) => each.isStringLiteral()) ? cases.map(({ value }) => value) : [];
  }

  /** Those of any case of a union. */
  propertiesOf(type: TS.Type): TS.Symbol[] {
    return this.casesOf(type).flatMap((each) => this.checker.getApparentType(each).getProperties());
  }

  namesIn(type: TS.Type, wanted = ~0): string[] {
    return this.propertiesOf(type)
      .filter(({ name, flags }) => flags & wanted && !/^(__|#)/.test(name))
      .map(({ name }) => name);
  }

  property(type: TS.Type, name: string): TS.Type | undefined {
    const symbol = this.propertiesOf(type).find((each) => each.name === name);
    return symbol && this.checker.getTypeOfSymbol(symbol);
  }

  /** The item of a list; anything else as it is. */
  itemOf(type: TS.Type): TS.Type {
    const present = this.checker.getNonNullableType(type);
    return (this.checker.isArrayLikeType(present) && present.getNumberIndexType()) || present;
  }

  /** The model of a `Form`. */
  boundBy(type: TS.Type): TS.Type | undefined {
    return this.property(type, 'addError') && this.property(type, 'isValid') && this.property(type, 'value');
  }

  /** Whether its class, or a base class, has a decorator of this name. */
  isDecorated(type: TS.Type, name: string): boolean {
    return this.casesOf(type).some(
      (each) =>
        (each.getSymbol()?.declarations ?? [])
          .flatMap((node) => (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [])
          .some((decorator) => decorator.getText().includes(`${name}(`)) ||
        each.getBaseTypes()?.some((base) => this.isDecorated(base, name)),
    );
  }

  isPage(type: TS.Type): boolean {
    return ['items', 'total', 'type'].every((name) => this.property(type, name));
  }

  /** Whether a view that declares `wanted` can be given `value`; with no `value`, nothing. */
  fits(value: TS.Expression | undefined, wanted: TS.Type): boolean {
    const { checker } = this;
    if (!value) return checker.isTypeAssignableTo(checker.getUndefinedType(), wanted);
    if (ts.isParenthesizedExpression(value)) return this.fits(value.expression, wanted);
    if (
      ts.isObjectLiteralExpression(value) &&
      this.casesOf(wanted).some((each) => this.fitsByMember(value, each))
    )
      return true;
    const given = checker.getNonNullableType(this.of(value));
    const plain = given.flags & ts.TypeFlags.Object ? checker.getWidenedType(given) : given;
    if (checker.isTypeAssignableTo(plain, wanted)) return true;
    // A list that is written in a view is read-only to the compiler.
    const areLists = checker.isTupleType(plain) && checker.isArrayType(checker.getNonNullableType(wanted));
    return areLists && checker.isTypeAssignableTo(this.itemOf(plain), this.itemOf(wanted));
  }

  /** As a whole, `{ mode: 'edit' }` has a `mode` that may be any string. */
  private fitsByMember(literal: TS.ObjectLiteralExpression, wanted: TS.Type): boolean {
    const given = this.of(literal);
    const members = wanted.getProperties();
    return (
      members.length > 0 &&
      members.every((member) => {
        const own = given.getProperty(member.name);
        if (!own) return Boolean(member.flags & ts.SymbolFlags.Optional);
        const type = this.checker.getTypeOfSymbol(member);
        const written = own.valueDeclaration;
        if (written && ts.isPropertyAssignment(written)) return this.fits(written.initializer, type);
        return this.checker.isTypeAssignableTo(
          this.checker.getNonNullableType(this.checker.getTypeOfSymbol(own)),
          type,
        );
      })
    );
  }
}
